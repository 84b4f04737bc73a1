/** GHDL's netlist of one entity. An operand is a net's name or a Verilog literal in binary. */

export type Gate =
  /** A port of the module or of an instance drives it. */
  | { kind: 'driven' }
  | { kind: 'alias'; from: string }
  | { kind: 'constant'; bits: string }
  | { kind: 'choice'; arms: [condition: string, value: string][]; otherwise: string }
  /** `isCut` if it is a number's low bits, as an index is for an array that needs no more. */
  | { kind: 'slice'; from: string; low: number; isCut?: boolean }
  | { kind: 'concat'; parts: string[] }
  | { kind: 'register'; clock: string; next: string; reset?: [condition: string, value: string] }
  | ({ kind: 'extract' } & Selection)
  | ({ kind: 'insert'; data: string } & Selection)
  /** True at an edge, such as `posedge clk`, where GHDL has not seen that it makes a register. */
  | { kind: 'edge'; clock: string }
  | { kind: 'logic'; expression: string }
  /** An `always` block assigns it. */
  | { kind: 'block'; text: string };

/** The bits of `from` that start at `offset` plus each index times its step. The largest step comes first. */
export interface Selection {
  from: string;
  indices: { index: string; step: number }[];
  offset: number;
}

/** `place` is a position in the files that GHDL was given. */
export interface Net {
  name: string;
  width: number;
  gate: Gate;
  place: string;
  initial?: string;
  /** The VHDL declares it. */
  role?: 'input' | 'output' | 'inout' | 'signal';
}

export interface Instance {
  type: string;
  generics: string;
  label: string;
  connections: [port: string, operand: string][];
  place: string;
}

export interface Circuit {
  name: string;
  nets: Map<string, Net>;
  instances: Instance[];
  /** Verilog that no one net holds: memories, and further drivers of a bus. */
  statements: { text: string; place: string }[];
  /** The names to write in the place of others. */
  renamed: Map<string, string>;
}

export const NAME = /(?<![\w'$.])[a-z]\w*/gi;
export const literal = (bits: string): string => `${bits.length}'b${bits}`;
export const isPort = ({ role }: Net): boolean => role !== undefined && role !== 'signal';

export function netOf({ nets }: Circuit, operand: string): Net {
  const bits = operand.split("'b")[1] ?? 'x';
  return nets.get(operand) ?? { name: operand, width: bits.length, gate: { kind: 'constant', bits }, place: '' };
}

/** The net that drives `operand`, through any signals between. */
export function sourceOf(circuit: Circuit, operand: string): Net {
  const chain = new Set([netOf(circuit, operand)]);
  for (const { gate } of chain) if (gate.kind === 'alias') chain.add(netOf(circuit, gate.from));
  return [...chain][chain.size - 1];
}

export function bitsOf({ name, gate, width: whole }: Net, low: number, width: number): string {
  if (gate.kind === 'constant') return literal(gate.bits.slice(whole - low - width, whole - low));
  return width === whole ? name : `${name}[${low + width - 1}:${low}]`;
}

export function valuesOf({ arms, otherwise }: Gate & { kind: 'choice' }): string[] {
  return [...arms.map(([, value]) => value), otherwise];
}

/** Refuses a gate that cannot be written. */
export type Refusal = (place: string, gate: string) => never;
