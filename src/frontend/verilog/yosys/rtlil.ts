/** The shape of RTLIL, Yosys's netlist. A `line` is one of the text that Yosys read, or 0. */

/** Constant bits are written most significant first, from `0`, `1`, `x`, `z` and `-`. */
type Chunk = { wire: string; low: number; width: number } | { bits: string };

/** Most significant chunk first. */
export type Signal = Chunk[];

export interface RtlWire {
  width: number;
  signed: boolean;
  port?: 'input' | 'output' | 'inout';
  line: number;
}

export interface RtlMemory {
  width: number;
  size: number;
  /** The lowest index. */
  offset: number;
  line: number;
}

export interface Cell {
  /** An operator such as `$add`, or a module. */
  type: string;
  name: string;
  parameters: Map<string, string>;
  ports: Map<string, Signal>;
  line: number;
}

export type Action = [target: Signal, value: Signal];

/** Its actions come first, then its switches, and a later assignment wins. Values are those of wires, not of earlier actions. */
export interface Case {
  /** Empty for the default. */
  labels: Signal[];
  actions: Action[];
  switches: Switch[];
}

export interface Switch {
  selector: Signal;
  cases: Case[];
  line: number;
}

export interface RtlWrite {
  memory: string;
  address: Signal;
  value: Signal;
  mask: Signal;
  line: number;
}

interface Sync {
  /** `posedge`, `negedge`, `always` or `init`. */
  kind: string;
  signal: Signal;
  updates: Action[];
  writes: RtlWrite[];
}

export interface Process {
  body: Case;
  syncs: Sync[];
  line: number;
  lastLine: number;
}

export interface RtlModule {
  /** Without the parameter values that Yosys adds. */
  name: string;
  wires: Map<string, RtlWire>;
  memories: Map<string, RtlMemory>;
  cells: Cell[];
  processes: Process[];
  connections: Action[];
}

export function widthOf(signal: Signal): number {
  return signal.reduce((sum, chunk) => sum + ('bits' in chunk ? chunk.bits.length : chunk.width), 0);
}

/** `width` bits from bit `low` on. */
export function part(signal: Signal, low: number, width: number): Signal {
  const chunks: Signal = [];
  let start = 0;
  for (const chunk of signal.toReversed()) {
    const size = widthOf([chunk]);
    const [from, to] = [Math.max(low - start, 0), Math.min(low + width - start, size)];
    start += size;
    if (from >= to) continue;
    if ('bits' in chunk) chunks.unshift({ bits: chunk.bits.slice(size - to, size - from) });
    else chunks.unshift({ wire: chunk.wire, low: chunk.low + from, width: to - from });
  }
  return chunks;
}

/** The bits of a signal that is all constant. */
export function constantBits(signal: Signal): string | undefined {
  return signal.every((chunk) => 'bits' in chunk) ? signal.map((chunk) => chunk.bits).join('') : undefined;
}
