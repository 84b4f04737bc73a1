import type { Wave } from '../../analysis/explain/waveform.js';
import { type Markup, markup } from '../markup.js';

const ROW = 22;
const CYCLE = 68;
const CHARACTER = 6.7;
const SLOPE = 3;
/** The drawing shows this much, up to just past the fault. The VCD file has everything. */
const SHOWN = { cycles: 24, signals: 40, name: 32 };

function text(x: number, y: number, content: string | number, anchor: string): Markup {
  return markup`<text x="${x}" y="${y + 15}" text-anchor="${anchor}">${content}</text>`;
}

/** Runs of equal values, as first cycle, last cycle + 1 and value. */
function runs(values: bigint[]): [number, number, bigint][] {
  const starts = [...values.keys()].filter((cycle) => values[cycle] !== values[cycle - 1]);
  return starts.map((start, index) => [start, starts[index + 1] ?? values.length, values[start]]);
}

function trace({ width, group }: Wave, values: bigint[], left: number, y: number): Markup {
  const [top, middle, bottom] = [y + 3, y + ROW / 2, y + ROW - 3];
  const spans = runs(values).map(([from, to, value]) => ({ from: left + from * CYCLE, to: left + to * CYCLE, value }));
  if (width === 1) {
    const steps = spans.map(
      ({ from, to, value }, index) => `${index ? 'L' : 'M'}${from} ${value ? top : bottom}H${to}`,
    );
    return markup`<path d="${steps.join('')}"/>`;
  }
  const label = (value: bigint): string =>
    (group === 'control' && width <= 8) || (group === 'path' && width <= 4)
      ? value.toString(2).padStart(width, '0')
      : value
          .toString(16)
          .padStart(Math.ceil(width / 4), '0')
          .slice(-8);
  const boxes = spans.map(({ from, to, value }) => {
    const outline = `M${from} ${middle}L${from + SLOPE} ${top}H${to - SLOPE}L${to} ${middle}L${to - SLOPE} ${bottom}H${from + SLOPE}Z`;
    return markup`<path d="${outline}"/>${text((from + to) / 2, y, label(value), 'middle')}`;
  });
  return markup`${boxes}`;
}

/** The signals on the finding's path, the watched ports and the control signals, with the cycle of the fault shaded. */
export function renderWaves(all: readonly Wave[], fault: number | undefined): Markup {
  const waves = all
    .filter(({ group }) => group === 'path' || group === 'port' || group === 'control')
    .slice(0, SHOWN.signals);
  const end = Math.min(waves[0].values.length, fault === undefined ? SHOWN.cycles : fault + 5);
  const start = Math.max(end - SHOWN.cycles, 0);
  const names = waves.map(({ name }) => (name.length > SHOWN.name ? `…${name.slice(1 - SHOWN.name)}` : name));
  const left = Math.ceil(Math.max(...names.map((name) => name.length)) * CHARACTER) + 16;
  const [width, height] = [left + (end - start) * CYCLE + 2, (waves.length + 1) * ROW];
  const shade = fault !== undefined && fault >= start && fault < end;
  const numbers = Array.from({ length: end - start }, (_, i) => text(left + (i + 0.5) * CYCLE, 0, start + i, 'middle'));
  const rows = waves.map((wave, index) => {
    const y = (index + 1) * ROW;
    return markup`${text(left - 8, y, names[index], 'end')}${trace(wave, wave.values.slice(start, end), left, y)}\n`;
  });
  return markup`<div class="scroll"><svg role="img" aria-label="Waveform" width="${width}" height="${height}">
${shade && markup`<rect x="${left + (fault - start) * CYCLE}" width="${CYCLE}" height="${height}"/>`}
${text(left - 8, 0, 'cycle', 'end')}${numbers}\n${rows}</svg></div>`;
}
