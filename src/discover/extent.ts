import type { Position } from '../core/input/diagnostic.js';

/** A memory, in words. */
export interface Extent {
  declared: number;
  /** How many of them its address can reach. */
  reachable: number;
  at?: Position;
}
