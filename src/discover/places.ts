/** Where a design keeps what programs see. A wrong guess here can make a proof fail, but never succeed. */

import type { Term } from '../core/model/term.js';
import type { Location } from '../trial/idioms.js';

/** Element `i` of a spec's array, from bit `low` up, is word `offset + (i << shift)` of a design's memory. */
export interface Bank {
  array: 'GPR' | 'MEM';
  memory: string;
  offset: number;
  shift: number;
  low: number;
}

export interface Cell {
  location: Location;
  /** A register of the design, a slice of one, or a read of a fixed word. */
  place: Term;
}

export interface Places {
  banks: Bank[];
  /** Register 0 is not among them. */
  cells: Cell[];
  /** Where a write to register 0 would be kept. */
  zeros: Term[];
}
