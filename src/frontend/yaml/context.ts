import type { Position } from '../../core/input/diagnostic.js';
import { variable } from '../../core/model/build.js';
import type { WordWrite } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import type { Controller, Property, Unit } from '../../isa/design/structure.js';
import type { Netlist } from './netlist.js';

/** The reset input, which every design has. */
export const RESET: Term = variable('reset', 1);

/** A memory that holds the program, the general registers or the data. */
export interface Store {
  name: string;
  at: Position;
  holds: 'program' | 'registers' | 'data';
  words: number;
  base?: { address: number; at: Position };
  /** Whether it starts as zero. */
  zeroed: boolean;
  /** The addresses at which the design reads it. */
  reads: Term[];
  write?: WordWrite;
  /** What the trace of a write shows, where the design says. */
  trace: { pc?: Term; address?: Term };
}

/** The top level of a design or one instance of a unit, with the lists that all blocks of the design add to. */
export interface Block {
  /** Empty at the top level, `ALU.` inside that instance. */
  prefix: string;
  netlist: Netlist;
  asynchronousReset: boolean;
  /** The file holds controllers or units but no CPU, so an input of a unit may be left open. */
  isPart: boolean;
  files: string[];
  instances: string[];
  /** Each adds one controller, once every other name is known. */
  controls: (() => void)[];
  stores: Store[];
  /** Each register that has a reset value, with what it would take without one. */
  resets: { name: string; at: Position; value: Term; next: Term }[];
  controllers: Controller[];
  units: Unit[];
  properties: Property[];
  /** The equations that drive none of their controller's `signals`. */
  helpers: { name: string; at: Position; wire: string; signals: string[] }[];
  /** The wires of controller forms. Those that the datapath does not read are left out of the model. */
  formWires: Set<string>;
}
