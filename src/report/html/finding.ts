import { waveformOf } from '../../analysis/explain/waveform.js';
import type { Position } from '../../core/input/diagnostic.js';
import { formatPosition } from '../../core/input/diagnostic.js';
import type { Finding, SignalValue, Write } from '../../core/result/finding.js';
import type { Design } from '../../isa/design/design.js';
import { formatWrite } from '../../trial/trace.js';
import { excerptOf, suspectAt } from '../excerpt.js';
import { describeStimulus, listingOf } from '../listing.js';
import { type Content, type Markup, markup } from '../markup.js';
import { renderDiagram } from './diagram.js';
import { renderSchematic } from './schematic.js';
import { renderWaves } from './waves.js';

function fact(label: string, content: Content): Content {
  return !!content && markup`<dt>${label}</dt><dd>${content}</dd>`;
}

function code(text: string | undefined, tone = ''): Content {
  return !!text && markup`<code class="${tone}">${text}</code>`;
}

function chips(values: SignalValue[], role: SignalValue['role']): Content {
  const shown = values.filter((value) => value.role === role);
  return shown.length > 0 && shown.map(({ name, value }) => markup`<code class="chip">${name}=${value}</code>`);
}

function fold(title: string, content: Content, open: boolean): Content {
  return !!content && markup`<details${open && markup` open`}><summary>${title}</summary>${content}</details>`;
}

function renderPlace({ suspects = [] }: Finding, at: Position, isDrawn: boolean): Markup {
  const suspect = suspectAt(suspects, at);
  const rows = (suspect ? excerptOf(suspect) : []).map(
    ({ number, before, marked, after }) =>
      markup`<span class="faint">${String(number).padStart(4)}</span>  ${before}<mark>${marked}</mark>${after}\n`,
  );
  return markup`<div>${code(formatPosition(at))} <span class="faint">${suspect?.evidence}</span>${rows.length > 0 && markup`<pre>${rows}</pre>`}${isDrawn && renderSchematic(at)}</div>`;
}

function renderDiff(diff: string | undefined): Content {
  const toneOf = (line: string): string =>
    /^(--- |\+\+\+ |@@)/.test(line) ? 'faint' : ({ '-': 'bad', '+': 'good' }[line[0]] ?? '');
  return (
    diff &&
    markup`<pre>${diff
      .trimEnd()
      .split('\n')
      .map((line) => markup`<span class="${toneOf(line)}">${line}</span>\n`)}</pre>`
  );
}

export function renderFinding(finding: Finding, number: number, design: Design | undefined): Markup {
  const { program, expected, observed, cycle, values = [], sources = [] } = finding;
  const write = (of: Write | undefined, tone: string): Content =>
    (expected || observed) && code(of ? formatWrite(of) : 'no write', tone);
  const waves = design ? waveformOf(design, finding) : [];
  const inCycle = [fact('Control', chips(values, 'control')), fact('Units', chips(values, 'unit'))].filter(
    (row) => row,
  );
  return markup`<article id="finding-${number}">
<h3>${number}. ${finding.message}</h3>
${program && markup`<pre>${listingOf(program).join('\n')}</pre>`}
<dl class="facts">
${fact('Design', finding.design)}
${fact('With', describeStimulus(finding))}
${fact('Expected', write(expected, 'good'))}
${fact('Observed', write(observed, 'bad'))}
${fact('Instructions', finding.instructions.join(', '))}
${fact('Signals', finding.signals.join(', '))}
${fact('Inputs', chips(values, 'input'))}
${fact('Look at', sources.length > 0 && renderPlace(finding, sources[0], design?.origin === 'logisim'))}
${fact('Repair', finding.repair && [finding.repair, renderDiff(finding.diff)])}
${fact('Or at', sources.length > 1 && sources.slice(1).map((at) => renderPlace(finding, at, false)))}
${fact('Replay', code(finding.replay))}
</dl>
${fold('Pipeline', finding.diagram && renderDiagram(finding.diagram), true)}
${fold(`Signals${cycle === undefined ? '' : ` in cycle ${cycle}`}`, inCycle.length > 0 && markup`<dl class="facts">${inCycle}</dl>`, false)}
${fold('Waveform', waves[0]?.values.length > 0 && renderWaves(waves, cycle), number === 1)}
</article>`;
}
