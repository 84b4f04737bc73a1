/** A gate's result for people and for CI systems. */
import { relative } from 'node:path';
import type { GateResult, Requirement } from '../core/result/gate.js';
import type { Loaded } from '../isa/design/design.js';
import { badge, cells, table } from './html/page.js';
import { renderReport } from './html/report.js';
import { type Markup, markup } from './markup.js';
import { renderFinding } from './text/finding.js';
import { count } from './words.js';

function unmet(requirements: Requirement[]): Requirement[] {
  return requirements.filter(({ status }) => status !== 'pass');
}

function byDesign(requirements: Requirement[]): [string, Requirement[]][] {
  const names = new Set(requirements.map(({ design }) => design));
  return [...names].map((name) => [name, requirements.filter(({ design }) => design === name)]);
}

function summaryOf({ requirements }: GateResult): string {
  return `${requirements.length - unmet(requirements).length} of ${count(requirements.length, 'requirement')} met`;
}

function detailOf({ finding, message }: Requirement): string {
  return finding ? renderFinding(finding, 'Finding') : message;
}

export function gateText(result: GateResult): string {
  const findings = result.findings.map((finding, index) =>
    renderFinding(finding, `Finding ${index + 1} in ${finding.design}`),
  );
  const designs = byDesign(result.requirements).flatMap(([design, requirements]) => [
    design,
    ...requirements.map(
      ({ status, name, message }) =>
        `  ${(status === 'pass' ? 'ok' : status.toUpperCase()).padEnd(6)}${name}: ${message}`,
    ),
  ]);
  return [...findings, ...designs, '', `${result.verdict.toUpperCase()} gate: ${summaryOf(result)}`].join('\n');
}

export function gateHtml(result: GateResult, designs: Loaded[]): string {
  const rows = result.requirements.map(({ design, name, status, message }) =>
    cells(design, name, badge(status), message),
  );
  const lead = markup`<h2>Requirements</h2>${table(['Design', 'Requirement', 'Status', 'Detail'], rows)}`;
  return renderReport({ ...result, findings: [...result.findings, ...result.known] }, designs, lead, summaryOf(result));
}

export function gateJunit({ requirements }: GateResult): string {
  const totals = (group: Requirement[]): Markup => {
    const having = (wanted: Requirement['status']): number => group.filter(({ status }) => status === wanted).length;
    return markup`tests="${group.length}" failures="${having('fail')}" errors="${having('error')}"`;
  };
  const testCase = (requirement: Requirement): Markup => {
    const { design, name, status, message } = requirement;
    const tag = status === 'fail' ? 'failure' : 'error';
    const problem = status !== 'pass' && markup`<${tag} message="${message}">${detailOf(requirement)}</${tag}>`;
    return markup`    <testcase classname="${design}" name="${name}">${problem}</testcase>\n`;
  };
  const suites = byDesign(requirements).map(
    ([design, group]) =>
      markup`  <testsuite name="${design}" ${totals(group)}>\n${group.map(testCase)}  </testsuite>\n`,
  );
  return markup`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="cpucheck" ${totals(requirements)}>\n${suites}</testsuites>\n`
    .source;
}

/** GitHub Actions workflow commands, which put each failure beside its line in a pull request. */
export function gateAnnotations({ requirements }: GateResult, workspace: string): string[] {
  return unmet(requirements).map((requirement) => {
    const { design, name, at } = requirement;
    const file = at && relative(workspace, at.file).replaceAll('\\', '/');
    const properties = Object.entries({ file, line: at?.line, col: at?.column, title: `${design}: ${name}` })
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => `${key}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
    return `::error ${properties.join(',')}::${detailOf(requirement)
      .trimEnd()
      .replace(/[%\r\n]/g, encodeURIComponent)}`;
  });
}
