import type { Position } from '../input/diagnostic.js';
import { variable } from '../model/build.js';
import type { Term } from '../model/term.js';
import type { Netlist } from './netlist.js';
import type { Store } from './storage.js';
import type { Controller, Property, Unit } from './structure.js';

/** The reset input, which every design has. */
export const RESET: Term = variable('reset', 1);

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
