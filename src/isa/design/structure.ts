/** What a YAML design says besides its circuit. Plain data; every term is over the names of the model. */
import type { Diagnostic, Position } from '../../core/input/diagnostic.js';
import type { Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';

export interface Structure {
  controllers: Controller[];
  /** One instance of each unit. */
  units: Unit[];
  properties: Property[];
  /** The wires and inputs of controller forms that drive nothing. They stay out of the model, so out of simulation. */
  spare: Pick<Model, 'wires' | 'inputs'>;
}

/** A named bundle of bits: `name` as its block knows it, `wire` as the model does. */
export interface Port {
  name: string;
  wire: string;
  width: number;
  at: Position;
}

/** What is left of a design without its CPU: enough to check controllers and units. A file may hold no more. */
export interface Part {
  name: string;
  /** With the spare wires. */
  model: Model;
  structure: Structure;
  diagnostics: Diagnostic[];
}

export interface Controller {
  /** `D.` for the instance D of a unit, and empty at the top level. */
  prefix: string;
  /** What the table decodes, such as Op and Funct. */
  fields: DecodedField[];
  signals: Port[];
  table?: ControlTable;
  /** The table comes first, if there is one. */
  forms: Form[];
  /** The name of the form that drives the datapath. */
  driver: string;
  modules: ExternalModule[];
}

export interface DecodedField extends Port {
  /** Its lowest bit in the instruction word, if it is a plain part of one. */
  low?: number;
  /** What it holds in the idle word, if not zero. */
  idle?: number;
}

/** Instructions are columns and signals are rows, whichever way round the user wrote it. */
export interface ControlTable {
  at: Position;
  columns: Column[];
  rows: Row[];
}

export interface Column {
  /** In lower case. The column `default` stands for every opcode that no other column has. */
  name: string;
  at: Position;
  /** The one-bit wire that is 1 while this column is chosen. */
  line: string;
}

export interface Row {
  /** `ALUOp`, or `ALUOp[1]` for a row that holds part of a signal. */
  label: string;
  at: Position;
  signal: string;
  low: number;
  width: number;
  /** Whether the row holds opcodes to match, as opposed to values to put out. */
  decodes: boolean;
  /** One for each column. */
  cells: Cell[];
}

export interface Cell {
  text: string;
  at: Position;
  /** One of `0`, `1` and `x` for each bit, the highest first. Absent for an expression such as `Zero`. */
  bits?: string;
  /** The cell's wire, in rows that do not decode. */
  wire?: string;
  /** The `unknown` input behind the cell's x bits. It is as wide as the cell. */
  unknown?: string;
}

/** One way of writing the controller down. */
export interface Form {
  name: string;
  at: Position;
  /** By signal name. A form that drives nothing may leave signals out. */
  values: Map<string, Term>;
  sources: Source[];
}

/** Where a form gives bits of a signal their value. The first source whose `when` holds is the one that counts. */
export interface Source {
  signal: string;
  low: number;
  width: number;
  when: Term;
  at: Position;
}

/** A Verilog module or Logisim subcircuit that should behave as a controller or unit does. */
export interface ExternalModule {
  name: string;
  at: Position;
  kind: 'verilog' | 'logisim';
  file: string;
  module?: string;
  /** By port name: the expression that drives an input, or the signal that an output stands for. */
  ports: Map<string, { text: string; at: Position }>;
}

export interface Unit {
  /** The instance's name. */
  name: string;
  inputs: Port[];
  modules: ExternalModule[];
}

export interface Property {
  name: string;
  at: Position;
  /** A unit's property holds for any values of these inputs. Other properties hold in any state of the design. */
  unit?: Unit;
  when: Term;
  claim: Term;
  /** The variables that stand for `next(...)` in `when` and `claim`, each with the term inside the brackets. */
  next: Map<string, Term>;
}
