/**
 * How instructions move through a pipeline: all that its proof needs besides the circuit. Every entry is a guess, and a
 * wrong one can only make a lemma fail. Stage 0 is the one after fetch. Only it stalls, so what leaves it in cycle `n`
 * is in stage `k` in cycle `n + k`.
 */
import type { Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import type { Bus } from '../../isa/design/pipeline.js';

/** All terms are over the inputs, registers and memories of `model`. */
export interface Flow extends Stages {
  /** The design while reset is low, with no wires. */
  model: Model;
  /** Registers of the spec, such as HI, as an instruction finds them when it is in that stage. */
  state: Map<string, Kept>;
  /** Facts that only defined programs keep, such as that the unused bits of SR are zero. */
  facts: Kept[];
  /** Guesses at facts that hold in every cycle. */
  constants: Term[];
  cuts: Cut[];
  unit?: Unit;
  bus?: Bus;
  /** The names of the registers and arrays that remember something for longer than an instruction takes, and that nothing above accounts for. */
  hidden(): { registers: string[]; memories: string[] };
}

export interface Stages {
  /** The address being fetched. */
  fetchPc: Term;
  /** The register, or part of one, in which stage 0 has its instruction, if it has all of it. */
  word?: Term;
  /** Stage 0 keeps its instruction, unless that is killed. */
  stall: Term;
  /** `kills[k]`: what is about to enter stage `k` is thrown away. With exceptions, the last is the decision to trap. */
  kills: Term[];
  /** No older instruction can kill one that has reached this stage. Traps are taken here. */
  commit: number;
  /** The stages that write memory and registers. */
  store: number;
  last: number;
}

export interface Kept {
  stage: number;
  value: Term;
  /** For a fact about a pending result, the register of the spec that will take it. */
  of?: string;
}

/** Where an operand has passed all bypasses. The proof is cut in two there. */
export interface Cut {
  name: string;
  term: Term;
  stage: number;
  /** The operand's register number, over the spec's `word`. */
  index: Term;
  /** The names of the instructions for which it may hold that operand. */
  readers: string[];
  /** It may hold anything for a reader that does nothing but write register 0, for which some designs do not stall. */
  isLax?: boolean;
}

/** A value for each counter. One that is absent may be any, as that of a count which reset leaves and a resting unit ignores. */
export type Tuple = (bigint | undefined)[];

/** A multiply and divide unit that goes on working after its instruction has left. */
export interface Unit {
  /** Its registers that take few values, and the tuples of values that they were seen to take. */
  counters: Term[];
  tuples: Tuple[];
  data: Term[];
  /** The next value of each of those registers while the rest of the CPU is idle. */
  idling: Map<Term, Term>;
}
