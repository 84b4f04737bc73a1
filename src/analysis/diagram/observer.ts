import type { Term } from '../../core/model/term.js';
import type { DiagramRow } from '../../core/result/diagram.js';

/** The address of the instruction in each stage, fetch first. A bubble has none. */
export type Occupants = (number | undefined)[];

/** A term's value in the cycle that comes next. */
export type Peek = (term: Term) => number;

/** Tells how instructions move through one design. */
export interface Observer {
  stages: string[];
  /**
   * Called before a clock edge. What it returns is called after the edge, with the address then being fetched, and
   * gives the new occupants with a flag for each stage that kept its own.
   */
  watch(occupants: Occupants, peek: Peek): (fetched: number) => { occupants: Occupants; kept: boolean[] };
  /** Called before a clock edge, with the word in each stage. */
  marks?(words: (number | undefined)[], peek: Peek): Pick<DiagramRow, 'waitsFor' | 'bypasses'>;
}
