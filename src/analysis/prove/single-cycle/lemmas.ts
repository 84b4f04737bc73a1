/**
 * Recognises the parts of a design that fetch the word and read its operands. With the spec's own terms in their
 * place the decoder folds away for each instruction, and a tree of 32 registers is reasoned about only once.
 */
import { createHash } from 'node:crypto';
import { all, constant, eq, mux, not, read, variable } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { evaluator, postorder } from '../../../core/model/walk.js';
import type { Assignment } from '../../../engine/smt/solver.js';
import { fieldTerm, WORD } from '../../../isa/spec/encoding.js';
import type { Isa } from '../../../isa/spec/isa.js';
import { type Obligation, solveWithin } from '../obligation.js';
import { OWN } from '../state/places.js';
import type { Subject } from '../subject.js';

const SAMPLES = 6;

export interface Lemmas {
  /** Parts of the design, each with the term that it equals. */
  equal: Map<Term, Term>;
  obligation: Obligation;
}

function operandsOf({ instructions }: Isa): Term[] {
  const fields = instructions.flatMap(({ timing }) => timing.reads.flatMap(({ field }) => field ?? []));
  return [...new Set(fields.map(fieldTerm))].map((index) => mux(eq(index, 0), constant(32, 0), read('GPR', index, 32)));
}

/** The design's own state as in `legal`, with the word and the spec's state scrambled. */
function scrambled(legal: Assignment, seed: number): Assignment {
  const noise = (key: string): bigint => createHash('sha256').update(`${seed} ${key}`).digest().readBigUInt64BE();
  return evaluator({
    variable: (name, width) => (name.startsWith(OWN) ? legal(variable(name, width)) : noise(name)),
    read: (memory, address) => (memory.startsWith(OWN) ? 0n : noise(`${memory} ${address}`)),
  });
}

/** Guesses by sampling and keeps what the solver proves. `roots` are terms of a `Clock`. */
export async function findLemmas(subject: Subject, roots: Term[], assumptions: Term[]): Promise<Lemmas> {
  const { design, budget } = subject;
  const { assignment: legal } = await solveWithin(assumptions, budget);
  const samples = legal ? Array.from({ length: SAMPLES }, (_, seed) => scrambled(legal, seed)) : [];
  const parts = legal ? postorder(roots).filter(({ width, op }) => width === 32 && op !== 'const') : [];
  const guesses = [WORD, ...operandsOf(design.isa)].flatMap((target) =>
    parts
      .filter((part) => part !== target && samples.every((sample) => sample(part) === sample(target)))
      .map((part): [Term, Term] => [part, target]),
  );
  const claimOf = (pairs: [Term, Term][]): Term => all(pairs.map(([part, target]) => eq(part, target)));
  let kept = guesses;
  while (kept.length > 0) {
    const { status, assignment } = await solveWithin([...assumptions, not(claimOf(kept))], budget);
    if (status === 'unsat') break;
    kept = kept.filter(([part, target]) => assignment && assignment(part) === assignment(target));
  }
  const scope = 'the parts of the design that the other proofs take for the word at PC and for its operands are so';
  return { equal: new Map(kept), obligation: { name: 'fetch and operands', assumptions, claim: claimOf(kept), scope } };
}
