/** What locating asks of a design's source: the things that the user wrote, and the ways to change each. */

import type { Position } from '../../core/input/diagnostic.js';
import { formatPosition } from '../../core/input/diagnostic.js';
import type { Term } from '../../core/model/term.js';
import type { Span } from '../../core/result/finding.js';
import type { Values } from './sites.js';

/** Offsets are into the file's text as `readText` gives it. */
export interface TextEdit {
  file: string;
  start: number;
  end: number;
  text: string;
}

export function lineOf(at: Position): string {
  return formatPosition({ ...at, column: undefined });
}

export interface Description {
  at: Span;
  words: string;
  /** Edits that may make the change, of which the first that works is meant. A schematic has none. */
  spellings: TextEdit[][];
}

export interface Change {
  /** How unlikely it is as a slip: from about 1 for the smallest to 4 for the largest. */
  cost: number;
  /** What it does to the model. Undefined if it makes no sense there. */
  values(): Values | undefined;
  /** Asked only of the few changes that work. */
  describe(): Description;
}

/**
 * 1: an operator, constant, range or term less. 2: another signal or value. 3: the likeliest terms, arms and
 * assignments to add. 4: all of those.
 */
export type Size = 1 | 2 | 3 | 4;

/** A cycle of the witness in which a site should have had another value. A change that mends must act in one. */
export interface Moment {
  site: string;
  value(term: Term): bigint;
}

/** An assignment, condition, connection, table cell or component. */
export interface Statement {
  at: Span;
  /** The keys of the sites that carry its value, one for each instance of its module. */
  sites: string[];
  /** It only stands for text that may be missing, so it is no place to look at unless a change says where. */
  absent?: boolean;
  /** Its text alone makes it a suspect, as when a signal is narrower than what drives it. */
  isOdd?: boolean;
  /** It only passes a signal on. Every other signal is tried there, so if none mends, it is hardly the place. */
  isCopy?: boolean;
  changes(size: Size, moments: Moment[]): Change[];
}
