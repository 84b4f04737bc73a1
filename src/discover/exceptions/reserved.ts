/** Chooses the words with which to test the reserved instruction exception. */
import { withField } from '../../isa/spec/encoding.js';
import { CAUSE, K1, speller } from '../../trial/exceptions/cp0.js';
import type { Fuzzer } from '../../trial/fuzzer.js';
import { Random } from '../../trial/random.js';

/** Past this share, a design does not have a few instructions of its own: it fails to raise the exception. */
const OWN_SHARE = 1 / 4;
const VARIANTS = 4;

/** One word for each opcode, and for each function under opcode 0, that nothing in the catalog has. */
function unusedOpcodes({ design: { isa } }: Fuzzer): { word: number; mask: number }[] {
  const [op, funct] = [isa.fields.get('op'), isa.fields.get('funct')];
  if (!op || !funct) return [];
  const [opMask, functMask] = [withField(0, op, -1), withField(0, funct, -1)];
  const candidates = Array.from({ length: 2 ** op.width }, (_, value) => [
    { word: withField(0, op, value), mask: opMask },
    { word: withField(0, funct, value), mask: opMask | functMask },
  ]).flat();
  const catalog = [...isa.catalog.values()];
  return candidates.filter(({ word, mask }) => catalog.every(({ match }) => ((match ^ word) & mask) !== 0));
}

/** Exams add invented instructions to a CPU, so an opcode that is one of the few not to raise is left alone. */
export function reservedWords(fuzzer: Fuzzer): number[] {
  const { design, engine } = fuzzer;
  const handler = [speller(design.isa)('mfc0', K1, CAUSE)];
  const raises = (word: number): boolean => {
    const { registers } = engine.run({ program: { words: [word], handler }, stimulus: {} }, 32);
    return registers.count > 0 && registers.entries[1] === K1;
  };
  const random = new Random();
  const opcodes = unusedOpcodes(fuzzer).map(({ word, mask }) =>
    Array.from({ length: VARIANTS }, (_, variant) => (word | (variant === 0 ? 0 : random.bits() & ~mask)) >>> 0),
  );
  const raising = engine.abilities.fast ? opcodes.filter((words) => words.every(raises)) : opcodes;
  return (raising.length < opcodes.length * (1 - OWN_SHARE) ? opcodes : raising).flat();
}
