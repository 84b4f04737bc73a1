/** Edits that keep a program's length and make it plainer, which often lets more be deleted. */
import { entry } from '../../core/maps.js';
import { fieldOf, signedFieldOf, withField } from '../../isa/spec/encoding.js';
import { withTarget, writtenBy } from '../shape.js';
import { type Edit, type Line, registerFields, type Subject } from './subject.js';

/** Values that one instruction can load, and that between them show most faults. */
const PLAIN_VALUES = [1, 2, 4, 0x80, 0x8000, 0xffff, 0x10000, 0x80000000, 0xffff0000, -1];

function* toConstant(subject: Subject, { slot, word, shape }: Line): Iterable<Edit> {
  const register = writtenBy(shape, word);
  if (register === 0) return;
  const step = subject.path.findLastIndex((candidate) => subject.slotOf(candidate) === slot);
  const computed = subject.path[step + 1]?.registers[register] ?? 0;
  for (const value of new Set([
    ...PLAIN_VALUES,
    computed,
    computed & 0xffff,
    computed & ~0xffff,
    subject.constants.narrowed(computed),
    computed & ~0xfff,
  ])) {
    const words = subject.constants.loadShort(register, value);
    if (words?.length === 1) yield subject.replaced(slot, words[0]);
  }
}

function* plainerOperands(subject: Subject, { slot, word, shape }: Line): Iterable<Edit> {
  const { isa } = subject.shapes;
  for (const field of registerFields(shape)) {
    for (const register of [0, 1, 2]) yield subject.replaced(slot, withField(word, field, register));
  }
  for (const field of [...shape.immediates.map((operand) => operand.field), shape.address?.offset ?? []].flat()) {
    const value = fieldOf(word, field);
    const fewerBits = Array.from({ length: field.width }, (_, bit) => value & ~(1 << bit));
    for (const plainer of new Set([0, 1, 4, -1, -4, 1 << (field.width - 1), value >> 8, value >> 1, ...fewerBits])) {
      yield subject.replaced(slot, withField(word, field, plainer));
    }
  }
  if (!shape.label) return;
  for (const target of [slot + 1, slot + 2, slot + 3, subject.words.length]) {
    if (target <= subject.words.length) yield subject.replaced(slot, withTarget(isa, shape.label, word, slot, target));
  }
}

/** Moves all accesses to one word at once, since a store and its load must stay together. */
function* plainerAddresses(subject: Subject): Iterable<Edit> {
  const { base: dataBase } = subject.shapes.isa.data;
  const byWord = new Map<number, { slot: number; at: (wordAddress: number) => number }[]>();
  for (const step of subject.path) {
    const { word, registers } = step;
    const access = subject.shapes.of(word)?.address;
    const slot = subject.slotOf(step);
    if (!access || subject.words[slot] === undefined) continue;
    const { base, offset, unit } = access;
    const address = ((registers[fieldOf(word, base)] + signedFieldOf(word, offset)) * unit) | 0;
    const at = (to: number): number => withField(withField(word, base, 0), offset, (to | (address & 3)) / unit);
    entry(byWord, address & ~3, () => []).push({ slot, at });
  }
  for (const [address, accesses] of byWord) {
    for (const to of [dataBase, dataBase + 4, address]) {
      yield () => subject.withWords(accesses.reduce((words, { slot, at }) => words.with(slot, at(to)), subject.words));
    }
  }
}

function* renamings(subject: Subject): Iterable<Edit> {
  for (const from of subject.registers()) {
    for (let to = 1; to < Math.min(from, 6); to++) yield () => subject.withWords(subject.renamed(from, to));
  }
}

export function simplifications(subject: Subject): Edit[] {
  const { lines } = subject;
  return [
    ...lines.map(({ slot }) => subject.replaced(slot, subject.shapes.isa.idle)),
    ...plainerAddresses(subject),
    ...lines.flatMap((line) => [...toConstant(subject, line)]),
    ...renamings(subject),
    ...lines.flatMap((line) => [...plainerOperands(subject, line)]),
  ];
}
