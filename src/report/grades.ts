import type { Graded, Row } from '../core/result/grades.js';
import { formatCsv } from './csv.js';
import { badge, cells, page, table } from './html/page.js';
import { markup } from './markup.js';
import { count } from './words.js';

const NAME_WIDTH = 32;

function firstLine(text: string): string {
  return text.split('\n')[0];
}

export function describeGrades({ rows, pending }: Graded): string {
  const verdicts = [...new Set(rows.map(({ verdict }) => verdict))].sort();
  const totals = verdicts.map((wanted) => `${rows.filter(({ verdict }) => verdict === wanted).length} ${wanted}`);
  return `${count(rows.length + pending, 'submission')}: ${[...totals, ...(pending > 0 ? [`${pending} not graded yet`] : [])].join(', ')}`;
}

export function gradesText(rows: Row[]): string {
  const width = Math.min(Math.max(...rows.map(({ submission }) => submission.length)), NAME_WIDTH);
  return rows
    .map((row) => `${row.submission.padEnd(width)}  ${row.verdict.padEnd(12)}  ${firstLine(row.message)}`)
    .join('\n');
}

export function gradesCsv(rows: Row[]): string {
  const oneLine = (text: string): string => text.replace(/\s*[\r\n]\s*/g, ' ');
  return formatCsv([
    ['submission', 'verdict', 'profile', 'findings', 'instructions', 'proofs', 'message', 'seconds', 'report'],
    ...rows.map((row) => [
      row.submission,
      row.verdict,
      row.profile ?? '',
      row.findings,
      row.instructions.join(' '),
      row.proofs ?? '',
      oneLine(row.message),
      row.seconds,
      row.report ?? '',
    ]),
  ]);
}

export function gradesHtml(graded: Graded): string {
  const rows = graded.rows.map(
    ({ submission, verdict, profile, findings, instructions, proofs, message, seconds, report }) =>
      cells(
        report ? markup`<a href="${encodeURI(report)}">${submission}</a>` : submission,
        badge(verdict),
        profile,
        findings > 0 && `${findings}: ${instructions.join(', ')}`,
        proofs,
        verdict !== 'pass' && firstLine(message),
        seconds.toFixed(1),
      ),
  );
  const heading = ['Submission', 'Verdict', 'Profile', 'Findings', 'Proofs', 'First problem', 'Seconds'];
  return page('cpucheck: grades', markup`<h1>${describeGrades(graded)}</h1>${table(heading, rows)}`);
}
