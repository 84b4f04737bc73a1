import type { Program } from '../../core/model/execution.js';
import { decode, fieldOf, signedFieldOf } from '../spec/encoding.js';
import type { Isa } from '../spec/isa.js';
import { registerName } from '../spec/isa.js';
import { isLabel, labelTarget } from '../spec/labels.js';
import type { Operand } from '../spec/parts.js';
import { hexAddress, hexWord } from './hex.js';
import { pseudoFile } from './pseudo-file.js';

/** Idle words are left out from this many on where a jump passes over them, and from `LONG_GAP` on anywhere. */
const SHORT_GAP = 6;
const LONG_GAP = 64;
const INDENT = '    ';

type Labels = Map<number, string>;

function targetOf(word: number, operand: Operand, address: number): number | undefined {
  return isLabel(operand) ? labelTarget(operand, word, address) : undefined;
}

function isGnu(isa: Isa): boolean {
  return pseudoFile(isa).notation === 'gnu';
}

function formatOperand(isa: Isa, word: number, operand: Operand, address: number, labels?: Labels): string {
  const target = targetOf(word, operand, address);
  if (target !== undefined) {
    const distance = (target - address) | 0;
    return labels ? (labels.get(target) ?? `.${distance < 0 ? '' : '+'}${distance}`) : hexAddress(target);
  }
  const value = fieldOf(word, operand.field);
  if (operand.kind === 'unsigned') return value < 10 || operand.field.width < 8 ? `${value}` : hexAddress(value);
  if (operand.kind !== 'signed') return registerName(isa, value);
  const signed = signedFieldOf(word, operand.field);
  return Math.abs(signed) < 0x1000 ? `${signed}` : `${signed < 0 ? '-' : ''}${hexAddress(Math.abs(signed))}`;
}

/** One instruction as assembly. A target without a label is shown as its address. */
export function formatInstruction(isa: Isa, word: number, address: number, labels?: Labels): string {
  const instruction = decode(isa, word);
  if (!instruction) return `.word 0x${hexWord(word)}`;
  const operands = instruction.operands.map((operand, i) => {
    const text = formatOperand(isa, word, operand, address, labels);
    return operand.bracketed ? `(${text})` : `${i === 0 ? ' ' : ', '}${text}`;
  });
  return instruction.name + operands.join('');
}

interface Segment {
  directive: '.text' | '.ktext';
  base: number;
  words: number[];
}

function labelTargets(isa: Isa, segments: Segment[]): Labels {
  const targets = segments.flatMap(({ base, words }) =>
    words.flatMap((word, i) => decode(isa, word)?.operands.flatMap((o) => targetOf(word, o, base + 4 * i) ?? []) ?? []),
  );
  // GNU as has no way to put a label outside the program, so it gets a distance instead.
  const [{ base, words }] = segments;
  const canLabel = (target: number): boolean =>
    !isGnu(isa) || (target % 4 === 0 && target >= base && target <= base + 4 * words.length);
  return new Map(
    [...new Set(targets)]
      .filter(canLabel)
      .sort((a, b) => a - b)
      .map((target, i) => [target, `L${i + 1}`]),
  );
}

/** How many idle words from `index` on can be left out. A label ends the run, and the last word always stays. */
function gapAt(isa: Isa, { base, words }: Segment, index: number, labels: Labels): number {
  const jumpsAt = (i: number): boolean => i >= 0 && decode(isa, words[i])?.effects.jump !== undefined;
  if (words[index] !== isa.idle || (isa.delaySlot && jumpsAt(index - 1))) return 0;
  let end = index + 1;
  while (end < words.length - 1 && words[end] === isa.idle && !labels.has(base + 4 * end)) end++;
  const passedOver = jumpsAt(index - (isa.delaySlot ? 2 : 1)) && !labels.has(base + 4 * index);
  return end - index >= (passedOver ? SHORT_GAP : LONG_GAP) ? end - index : 0;
}

function segmentLines(isa: Isa, segment: Segment, labels: Labels, spellOut: boolean): string[] {
  const { directive, base, words } = segment;
  const lines = directive === '.ktext' ? [`.ktext ${hexAddress(base)}`] : [];
  for (let i = 0; i < words.length; ) {
    const address = base + 4 * i;
    if (labels.has(address)) lines.push(`${labels.get(address)}:`);
    const gap = spellOut ? 0 : gapAt(isa, segment, i, labels);
    if (gap > 0 && isGnu(isa)) lines.push(`${INDENT}.fill ${gap}, 4, ${hexAddress(isa.idle)}  # nops`);
    else if (gap > 0) lines.push(`${directive} ${hexAddress(address + 4 * gap)}  # after ${gap} nops`);
    else lines.push(INDENT + formatInstruction(isa, words[i], address, labels));
    i += gap || 1;
  }
  return lines;
}

function dataLines(isa: Isa, data: ArrayLike<number> = []): string[] {
  const lines: string[] = [];
  for (let i = 0, end = 0; i < data.length; i = end) {
    while (end < data.length && data[end] === data[i]) end++;
    const [word, count] = [hexAddress(data[i]), end - i];
    const repeated = isGnu(isa) ? `.fill ${count}, 4, ${word}` : `.word ${word} : ${count}`;
    lines.push(INDENT + (count > 1 ? repeated : `.word ${word}`));
  }
  return lines.length > 0 ? ['.data', ...lines, '.text'] : [];
}

/**
 * Assembly that gives the same words again. Long runs of idle words become one directive. MARS stops
 * when it runs into such a gap, so `spellOut` writes every `nop`.
 */
export function disassemble(isa: Isa, program: Program, { spellOut = false } = {}): string {
  const segments: Segment[] = [{ directive: '.text', base: isa.text.base, words: Array.from(program.words) }];
  if (program.handler?.length && isa.handler !== undefined) {
    segments.push({ directive: '.ktext', base: isa.handler, words: Array.from(program.handler) });
  }
  const labels = labelTargets(isa, segments);
  const holds = ({ base, words }: Segment, address: number): boolean =>
    address >= base && address < base + 4 * words.length;
  const outside = new Map([...labels].filter(([address]) => !segments.some((segment) => holds(segment, address))));
  const lines = segments.flatMap((segment) => {
    const body = segmentLines(isa, segment, labels, spellOut);
    const end = segment.base + 4 * segment.words.length;
    return outside.delete(end) ? [...body, `${labels.get(end)}:`] : body;
  });
  const strays = [...outside].flatMap(([address, label]) => [`.text ${hexAddress(address)}`, `${label}:`]);
  return [...dataLines(isa, program.data), ...lines, ...strays].map((line) => `${line}\n`).join('');
}
