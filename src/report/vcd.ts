import type { Wave } from '../analysis/explain/waveform.js';

const FIRST_CODE = 33;
const CODES = 94;
const CLOCK = '!';
/** Nanoseconds. */
const PERIOD = 10;

function codeOf(number: number): string {
  const digit = String.fromCharCode(FIRST_CODE + (number % CODES));
  return number < CODES ? digit : codeOf(Math.floor(number / CODES)) + digit;
}

/** A space would end the name, and `$` could start a keyword. */
function identifier(name: string): string {
  return name.replace(/[^\p{L}\p{N}_.]/gu, '_') || '_';
}

/** A value change dump, for GTKWave and the like. Cycle n starts at time 10 n. */
export function formatVcd(waves: readonly Wave[]): string {
  const signals = waves.map((wave, index) => ({ ...wave, code: codeOf(index + 1) }));
  const scope = (name: string, members: typeof signals): string[] => [
    `$scope module ${name} $end`,
    `$var wire 1 ${CLOCK} clock $end`,
    ...members.map(({ width, code, name }) => `$var wire ${width} ${code} ${identifier(name)} $end`),
    '$upscope $end',
  ];
  const lines = [
    '$timescale 1ns $end',
    ...scope(
      'watched',
      signals.filter(({ group }) => group === 'port'),
    ),
    ...scope(
      'design',
      signals.filter(({ group }) => group !== 'port'),
    ),
    '$enddefinitions $end',
  ];
  const cycles = waves[0]?.values.length ?? 0;
  for (let cycle = 0; cycle < cycles; cycle++) {
    lines.push(`#${cycle * PERIOD}`, `1${CLOCK}`);
    for (const { values, width, code } of signals) {
      if (values[cycle] === values[cycle - 1]) continue;
      lines.push(width === 1 ? `${values[cycle]}${code}` : `b${values[cycle].toString(2)} ${code}`);
    }
    lines.push(`#${cycle * PERIOD + PERIOD / 2}`, `0${CLOCK}`);
  }
  return `${[...lines, `#${cycles * PERIOD}`].join('\n')}\n`;
}
