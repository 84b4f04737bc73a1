/** A fault of the register file shows in every instruction, but only with some registers. */
import type { TestCase } from '../../core/model/execution.js';
import { withField } from '../../isa/spec/encoding.js';
import { type Isa, registerName } from '../../isa/spec/isa.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import type { Mismatch } from '../../trial/judge.js';
import { writtenBy } from '../../trial/shape.js';
import { Subject } from '../../trial/shrink/subject.js';

const REGISTERS = Array.from({ length: 31 }, (_, i) => i + 1);
/** Programs need so many registers that are right. */
const FEWEST_RIGHT = 4;

/** Whether the program passes once the results that it discards go to another register. */
function needsWriteToZero(fuzzer: Fuzzer, subject: Subject, steps: number): boolean {
  const spare = REGISTERS.find((register) => !subject.registers().includes(register)) ?? 0;
  const words = [...subject.words];
  for (const { slot, word, shape } of subject.lines)
    if (shape.destination && writtenBy(shape, word) === 0) words[slot] = withField(word, shape.destination, spare);
  const other = subject.withWords(words);
  return (
    words.some((word, slot) => word !== subject.words[slot]) &&
    fuzzer.isDefined(other, steps) &&
    !fuzzer.judge.judge(other, steps)
  );
}

/**
 * Those that fail in the place of one of the program's registers, where others pass, or register 0 if it must be written.
 * Empty if the numbers do not matter.
 */
export function faultyRegisters(fuzzer: Fuzzer, test: TestCase, { steps }: Mismatch): number[] {
  if (test.program.handler || !fuzzer.engine.abilities.fast) return [];
  const subject = new Subject(test, [], fuzzer.shapes, fuzzer.constants);
  if (needsWriteToZero(fuzzer, subject, steps + 64)) return [0];
  const links = subject.lines.map(({ shape }) => shape.link);
  const named = subject.registers().filter((register) => !links.includes(register));
  for (const register of named.sort((a, b) => b - a)) {
    const tried = REGISTERS.filter((other) => other === register || ![...named, ...links].includes(other));
    const cases = tried.map((other) => subject.withWords(subject.renamed(register, other)));
    if (!cases.every((each) => fuzzer.isDefined(each, steps + 64))) continue;
    const faulty = tried.filter((_, i) => fuzzer.judge.judge(cases[i], steps + 64));
    if (tried.length - faulty.length >= FEWEST_RIGHT) return faulty;
  }
  return [];
}

/** A phrase such as `which happens only with $3, $4, $16 to $31`. */
export function registerCondition(isa: Isa, registers: number[]): string {
  if (registers[0] === 0) return `which happens only after a write to ${registerName(isa, 0)}`;
  const isWithin = (register: number): boolean => registers.includes(register - 1) && registers.includes(register + 1);
  const ends = registers.filter((register) => !isWithin(register));
  const parts = ends.map((each, i) => `${i === 0 ? '' : isWithin(each - 1) ? ' to ' : ', '}${registerName(isa, each)}`);
  return `which happens only with ${parts.join('')}`;
}
