/** The instructions that one cause makes go wrong. Each is seen to fail, and to pass with the change. */
import { type Diagnosis, investigate } from '../explain/diagnose.js';
import type { Candidate } from './candidates.js';
import { type Exhibit, exhibitOf } from './evidence.js';
import type { Inquiry } from './inquiry.js';

/** Shrinking costs more than the other experiments, so only this many programs are shrunk. */
const SHRUNK = 3;

export function affectedBy(
  { fuzzer, witness, neighbours, exhibits }: Inquiry,
  mend: Candidate,
  { path, finding }: Diagnosis,
): string[] {
  const { shapes, design } = fuzzer;
  const { test, mismatch } = witness;
  const slotOf = (exhibit?: Exhibit): number => ((exhibit?.mismatch?.expected?.pc ?? -1) - design.isa.text.base) / 4;
  const nameIn = (exhibit?: Exhibit): string | undefined => {
    const word = exhibit?.test.program.words[slotOf(exhibit)];
    return word === undefined ? undefined : shapes.of(word)?.instruction.name;
  };
  const [words, slot] = [Array.from(test.program.words), slotOf(witness)];
  if (words[slot] === undefined) return [];
  const swapped = design.isa.instructions.flatMap(({ mask, match }) => {
    const program = { ...test.program, words: words.with(slot, ((words[slot] & ~mask) | match) >>> 0) };
    return exhibitOf(fuzzer, { ...test, program }, (mismatch?.steps ?? 0) + 64) ?? [];
  });
  // A write that is missing may be that of an instruction which the design never came to.
  const isStraight = !path.some(({ word }) => shapes.of(word)?.jumps);
  // An instruction may only pass on what an earlier one got wrong.
  const isRightUntilThen = (exhibit: Exhibit): boolean => {
    const { program } = exhibit.test;
    const earlier = Array.from(program.words, (word, index) => (index < slotOf(exhibit) ? word : design.isa.idle));
    const cut = { ...exhibit.test, program: { ...program, words: earlier } };
    return !exhibitOf(fuzzer, cut, (exhibit.mismatch?.steps ?? 0) + 64)?.mismatch;
  };
  const isOwnFault = (exhibit: Exhibit): boolean => {
    const { expected, observed } = exhibit.mismatch ?? {};
    const isThere = observed ? (observed.pc ?? expected?.pc) === expected?.pc : isStraight && slotOf(exhibit) === slot;
    return isThere && isRightUntilThen(exhibit);
  };
  const isMended = (exhibit: Exhibit): boolean => !!exhibit.mismatch && !mend.run(exhibit);
  const names = new Set([
    finding.instructions[0],
    ...[...swapped, ...neighbours].filter(isOwnFault).filter(isMended).map(nameIn),
  ]);

  // Others go wrong only on operands of their own, which random programs have.
  const unlisted = exhibits.filter(
    (each) => !each.test.program.handler && nameIn(each) && !names.has(nameIn(each)) && isMended(each),
  );
  for (const [name, exhibit] of [...new Map(unlisted.map((each) => [nameIn(each), each]))].slice(0, SHRUNK)) {
    const other = investigate(
      fuzzer,
      exhibit.test,
      (shorter) => nameIn(exhibitOf(fuzzer, shorter)) === name && mend.passes(shorter),
    );
    const shrunk = other && exhibitOf(fuzzer, other.test);
    if (shrunk && (other.finding.instructions[0] !== name || isRightUntilThen(shrunk)))
      names.add(other.finding.instructions[0]);
  }
  return [...names].filter((name) => name !== undefined);
}
