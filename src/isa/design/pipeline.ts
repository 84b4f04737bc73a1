/** What a design's `pipeline` section says besides its circuit. Plain data; every term is over the model's names. */
import type { Position } from '../../core/input/diagnostic.js';
import type { Term } from '../../core/model/term.js';

export interface Pipeline {
  /** The name of the stage that fetches. */
  fetch: string;
  /** The stages that a stage register feeds. The last writes the register file, and the one before it writes memory. */
  stages: Stage[];
  /** The instructions in each class, by the class's name. */
  classes: Map<string, string[]>;
  stall?: StallTable;
  selectors: Selector[];
  bus?: Bus;
}

export interface Stage {
  name: string;
  /** While this holds, the stage keeps its instruction, unless it is flushed. */
  stall: Term;
  /** While this holds, the stage gets a bubble. */
  flush: Term;
  /** The field that holds the instruction word. */
  word: Term;
  fields: StageField[];
  /** Registers of the spec, such as HI, as an instruction in this stage finds them. */
  state: Map<string, { value: Term; at: Position }>;
}

export interface StageField {
  register: Term;
  /** What it takes from the stage before. */
  input: Term;
}

/** A cell of the stall table or of the bypass table. */
export interface Cell {
  /** The heading of the older instruction's class, such as `E.load`, or of another reason to wait. */
  source: string;
  at: Position;
  /** The one-bit wire that is 1 while the cell applies. A blank cell has none. */
  wire?: string;
}

export interface StallTable {
  signal: string;
  /** `waiting` is the class or instruction in the first stage, and `reads` its fields that name registers. */
  rows: { waiting: string; reads: string[]; cells: Cell[] }[];
}

export interface Selector {
  /** The wire that carries the chosen value. */
  name: string;
  at: Position;
  /** Its place in `Pipeline.stages`. */
  stage: number;
  /** The number of the register that it stands for, and the name of the field that gives it. */
  index: Term;
  field: string;
  /** In order of priority. */
  cells: Cell[];
}

/** Where loads and stores meet the devices, in the stage that writes memory. */
export interface Bus {
  address: Term;
  /** The word that a load gets. */
  read: Term;
  write: Term;
  value: Term;
}
