/** Guesses at what the registers at the front of a pipeline hold, in terms of the ghosts. */
import { add, all, and, constant, eq, implies, not, slice, sub, TRUE } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter, variablesOf } from '../../../core/model/walk.js';
import { DryRun, machineOf } from '../../../discover/dry-run.js';
import { choicesOf, nextOf } from '../../../discover/pipeline/circuit.js';
import { piecesOf } from '../../../discover/pipeline/stages.js';
import { leavesOf } from '../../../engine/smt/assignment.js';
import { encode } from '../../../isa/spec/encoding.js';
import { Random } from '../../../trial/random.js';
import { isInText } from '../state/spec.js';
import { AFTER_JUNK, FILLED, HELD_PC, HELD_WORD, haunted, IN_SLOT, type Tracked } from './tracked.js';

/** Stage registers carry PC, PC+4 or PC+8. */
const OFFSETS = [0, 4, 8];
const TRIAL_CYCLES = 100;

/** The fact that `fetchLemma` proves. It is no guess, since without it no other lemma says anything. */
export function holdsItsWord({ design, word = HELD_WORD }: Tracked): Term {
  return implies(and(FILLED, isInText(design.isa, HELD_PC)), eq(word, HELD_WORD));
}

/** A function that makes a term about the word being fetched one about the word that the first stage holds. */
function asHeld({ fetchPc, design }: Tracked): (term: Term) => Term {
  const parts = new Map([[fetchPc, HELD_PC]]);
  for (const [{ op, args }, held] of parts) {
    if (op === 'add' && args[1].op === 'const') parts.set(args[0], sub(held, args[1]));
    if (op === 'concat' && args[1].op === 'const') parts.set(args[0], slice(held, held.width - 1, args[1].width));
  }
  const { rom } = design.cpu;
  return rewriter({ part: (term) => (term.op === 'read' && term.name === rom.memory ? HELD_WORD : parts.get(term)) });
}

export function guessFront(tracked: Tracked): Term[] {
  const { design, model, fetchPc, stall, ghosts, mayTrap } = tracked;
  const held = asHeld(tracked);
  const counters = variablesOf([fetchPc]);
  const inText = isInText(design.isa, HELD_PC);
  const filled = [and(FILLED, inText), ...(design.isa.exceptions ? [and(FILLED, not(inText))] : [])];
  return piecesOf(model).flatMap((piece) => {
    const choices = choicesOf(nextOf(model, piece));
    const sources = leavesOf([nextOf(model, piece)]);
    const fetches = sources.some((leaf) => leaf.name === design.cpu.rom.memory || counters.includes(leaf));
    const isHeld = piece.width === 1 ? sources.includes(piece) : choices.some(({ value }) => value === piece);
    const stalls = isHeld && variablesOf([stall]).every((used) => sources.includes(used));
    if (ghosts.includes(piece) || !(fetches || stalls)) return [];
    const values = choices.map(({ value }) => value);
    const near = (pc: Term): Term[] => (piece.width === 32 ? OFFSETS.map((offset) => add(pc, offset)) : []);
    const fixed = [constant(piece.width, 0), ...values.filter(({ op }) => op === 'const')];
    const derived = values.map(held).filter((value) => leavesOf([value]).every((leaf) => ghosts.includes(leaf)));
    const guess = (guard: Term, options: Term[]): Term[] =>
      [...new Set(options)].map((value) => implies(guard, eq(piece, value)));
    return [
      // A bubble may carry the address of the instruction to come, for an interrupt to find.
      ...guess(not(FILLED), [...fixed, ...near(fetchPc)]),
      ...filled.flatMap((guard) => guess(guard, [...fixed, ...derived, ...near(HELD_PC)])),
      ...guess(TRUE, near(fetchPc)),
      ...(piece.width === 1 ? guess(all([FILLED, not(AFTER_JUNK), mayTrap]), [IN_SLOT]) : []),
    ].filter((fact) => fact !== TRUE && !variablesOf([fact]).some(({ name }) => model.inputs.has(name)));
  });
}

/** Those of `guesses` that hold throughout a run of random instructions, which spares the solver many rounds. */
export function plausible(tracked: Tracked, guesses: Term[]): Term[] {
  const { cpu, isa } = tracked.design;
  const random = new Random();
  const words = new Map<number, number>();
  const wordAt = (address: number): number => {
    const instruction = isa.instructions[(random.bits() >>> 0) % isa.instructions.length];
    const word =
      words.get(address) ??
      encode(
        instruction,
        instruction.operands.map(() => random.bits() & 0x1c),
      );
    words.set(address, word);
    return word;
  };
  const circuit = haunted(tracked);
  const run = new DryRun(circuit, new Map([[cpu.rom.memory, wordAt]]), machineOf(circuit.model));
  let left = guesses;
  for (let cycle = 0; cycle < TRIAL_CYCLES; cycle++, run.step()) left = left.filter((guess) => run.value(guess) === 1);
  return left;
}
