import type { Term } from '../../../core/model/term.js';
import type { Code } from './code.js';

/** How to compute one value, which it leaves on the stack, or to have one effect. */
export interface Recipe {
  /** The terms that it always needs. */
  operands: readonly Term[];
  /** Roughly how many machine instructions it takes without branching, apart from what it needs. */
  cost: number;
  /** Whether it pushes some term more than once. */
  repeats?: boolean;
  /** The cells, by address, or the bank that it looks at or changes. */
  reads?: readonly Place[];
  writes?: Place;
  emit(out: Output): void;
  choice?: Choice;
}

export type Place = number | object;

/** The part of a recipe that a branch could skip. Without branching, `Recipe.emit` may push all of it. */
export interface Choice {
  arms: readonly (readonly Term[])[];
  /** Random programs make branches hard to predict, so one pays only if the arms together cost this much. */
  worth: number;
  emit(out: Output): void;
}

export interface Output {
  code: Code;
  /** A 32-bit local for an effect's own use. */
  scratch: number;
  push(term: Term): void;
  /** Computes what only this arm needs. Call it within the branch, before pushing the arm's terms. */
  enter(arm: number): void;
}

/** About what a mispredicted branch costs, times the chance of one. */
export const BRANCH = 16;
