import { waveformOf } from '../../analysis/explain/waveform.js';
import { formatPosition } from '../../core/input/diagnostic.js';
import type { Finding, SignalValue, Write } from '../../core/result/finding.js';
import type { Design } from '../../isa/design/design.js';
import { formatWrite } from '../../trial/trace.js';
import { describeStimulus, listingOf } from '../listing.js';
import { type Content, type Markup, markup } from '../markup.js';
import { renderDiagram } from './diagram.js';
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
${fact('Repair', finding.repair)}
${fact('Look at', code(sources.map(formatPosition).join('\n')))}
${fact('Replay', code(finding.replay))}
</dl>
${fold('Pipeline', finding.diagram && renderDiagram(finding.diagram), true)}
${fold(`Signals${cycle === undefined ? '' : ` in cycle ${cycle}`}`, inCycle.length > 0 && markup`<dl class="facts">${inCycle}</dl>`, false)}
${fold('Waveform', waves[0]?.values.length > 0 && renderWaves(waves, cycle), number === 1)}
</article>`;
}
