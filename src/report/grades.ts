import { entry } from '../core/maps.js';
import type { Graded, Row } from '../core/result/grades.js';
import { describeChecked, describeMemories } from './checked.js';
import { formatCsv } from './csv.js';
import { columnsOf } from './excerpt.js';
import { badge, cells, facts, page, table } from './html/page.js';
import { markup } from './markup.js';
import { labelled, wrapped } from './text/layout.js';
import { count } from './words.js';

const NAME_WIDTH = 32;

function firstLine(text: string): string {
  return text.split('\n')[0];
}

/** The instructions, the memories and what was left out. */
function heldTo({ checked }: Row): string[] {
  return checked
    ? [checked.instructions.join(' '), describeMemories(checked), checked.leftOut.join('; ')]
    : ['', '', ''];
}

/** Rows that were held to the same share one paragraph. */
function standardLines(rows: Row[]): string[] {
  const groups = new Map<string, string[]>();
  for (const { submission, checked } of rows) {
    if (!checked) continue;
    const text = describeChecked(checked, false)
      .flatMap(([label, line]) => labelled(label, wrapped(line.split(' '), ' ')))
      .join('\n');
    entry(groups, text, () => []).push(submission);
  }
  return [...groups].flatMap(([text, names]) => ['', groups.size > 1 ? names.join(', ') : 'All that loaded', text]);
}

export function describeGrades({ rows, pending }: Graded): string {
  const verdicts = [...new Set(rows.map(({ verdict }) => verdict))].sort();
  const totals = verdicts.map((wanted) => `${rows.filter(({ verdict }) => verdict === wanted).length} ${wanted}`);
  return `${count(rows.length + pending, 'submission')}: ${[...totals, ...(pending > 0 ? [`${pending} not graded yet`] : [])].join(', ')}`;
}

export function describeSkipped({ skipped }: Graded): string[] {
  return skipped.length > 0 ? [`Skipped, being no design: ${skipped.join(', ')}`] : [];
}

export function gradesText(rows: Row[]): string {
  const width = Math.min(Math.max(...rows.map(({ submission }) => columnsOf(submission))), NAME_WIDTH);
  const padded = (name: string): string => name + ' '.repeat(Math.max(width - columnsOf(name), 0));
  const lines = rows.map((row) => `${padded(row.submission)}  ${row.verdict.padEnd(12)}  ${firstLine(row.message)}`);
  return [...lines, ...standardLines(rows)].join('\n');
}

export function gradesCsv(rows: Row[]): string {
  const oneLine = (text: string): string => text.replace(/\s*[\r\n]\s*/g, ' ');
  return formatCsv([
    [
      'submission',
      'verdict',
      'profile',
      'findings',
      'instructions',
      'proofs',
      'message',
      'seconds',
      'report',
      'checked',
      'memories',
      'left out',
    ],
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
      ...heldTo(row),
    ]),
  ]);
}

export function gradesHtml(graded: Graded): string {
  const rows = graded.rows.map(
    ({ submission, verdict, profile, findings, instructions, proofs, message, seconds, report, checked }) =>
      cells(
        report ? markup`<a href="${encodeURI(report)}">${submission}</a>` : submission,
        badge(verdict),
        checked
          ? markup`<details><summary>${profile}${checked.leftOut.length > 0 && ', in part'}</summary>${facts(describeChecked(checked, false))}</details>`
          : profile,
        findings > 0 && `${findings}: ${instructions.join(', ')}`,
        proofs,
        verdict !== 'pass' && firstLine(message),
        seconds.toFixed(1),
      ),
  );
  const heading = ['Submission', 'Verdict', 'Profile', 'Findings', 'Proofs', 'First problem', 'Seconds'];
  const skipped = describeSkipped(graded).map((line) => markup`<p>${line}</p>`);
  return page('cpucheck: grades', markup`<h1>${describeGrades(graded)}</h1>${table(heading, rows)}${skipped}`);
}
