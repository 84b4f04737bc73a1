/** One array of the netlist, as a Verilog memory with the indices that the VHDL gave it. */
import { bitsOf, type Circuit, type Net, netOf, type Selection, sourceOf, valuesOf } from './circuit.js';
import { bitPosition } from './selections.js';
import { clockedBlock, initialBlock, loopBlock, type Target, Updates } from './updates.js';

/** In bits. */
const SHORTEST_PROGRAM = 8 * 32;

/** An index is `start + sign * position`, where the position counts words from the low end of the vector. */
interface Indexing {
  start: number;
  sign: 1 | -1;
}

/** GHDL makes an index into a position by taking a constant off it, or it off a constant. */
function indexOf(circuit: Circuit, position: string): Indexing & { index: string } {
  const { gate } = netOf(circuit, position);
  const [left, operator, right] = gate.kind === 'logic' ? gate.expression.split(' ') : [];
  const [high, low] = [left, right].map((operand) => Number.parseInt(operand?.split("'b")[1], 2));
  if (operator === '-' && high >= 0) return { index: right, start: high, sign: -1 };
  return operator === '-' && low >= 0 ? { index: left, start: low, sign: 1 } : { index: position, start: 0, sign: 1 };
}

/** The registers that make up a vector, if only constants do besides. An array that is reset in part has several. */
function registersIn(circuit: Circuit, state: Net): Map<Net, number> {
  const parts =
    state.gate.kind === 'concat' ? state.gate.parts.toReversed().map((part) => sourceOf(circuit, part)) : [state];
  const starts = parts.map((_, i) => parts.slice(0, i).reduce((sum, { width }) => sum + width, 0));
  const kinds = new Set(parts.map(({ gate }) => gate.kind));
  const isState = kinds.has('register') && kinds.size === 1 + Number(kinds.has('constant'));
  return new Map(isState ? parts.map((part, i) => [part, starts[i]]) : []);
}

export class Memory {
  readonly pieces: Map<Net, number>;
  private readonly size: number;
  private readonly indexing?: Indexing;

  constructor(
    private readonly circuit: Circuit,
    private readonly state: Net,
    private readonly name: string,
    private readonly width: number,
    selections: Selection[],
  ) {
    this.size = state.width / width;
    this.pieces = registersIn(circuit, state);
    const positions = selections.filter((each) => this.selects(each)).map(({ indices }) => indices[0].index);
    const [first, ...others] = positions.map((position) => indexOf(circuit, position));
    const last = first.start + first.sign * (this.size - 1);
    const fits = positions.every((position) => last >= 0 && last < 2 ** netOf(circuit, position).width);
    if (fits && others.every(({ start, sign }) => start === first.start && sign === first.sign)) this.indexing = first;
  }

  /** The memory's declaration and blocks, unless it is a vector that only groups other signals. */
  text(): string | undefined {
    const { circuit, state, name, width, pieces } = this;
    const updates = new Updates(circuit, this.target('<='));
    const [clock] = [...pieces.keys()].flatMap(({ gate }) => (gate.kind === 'register' ? gate.clock : []));
    const presets = new Updates(circuit, this.target('<='), 'at reset');
    const blocks = [...pieces].map(([{ gate, width: bits, name: piece }, at]) => {
      const assigning = (value: string, isReset?: boolean): string =>
        (isReset ? presets : updates).of(value, { low: 0, width: bits, at }).join(' ');
      return gate.kind === 'register'
        ? clockedBlock(gate, assigning)
        : `always @(${clock}) begin ${assigning(piece, true)} end`;
    });
    if (state.gate.kind !== 'constant') {
      const loop = pieces.size === 0 ? loopBlock(circuit, this.target('=')) : undefined;
      const { keeps, computes, stores } = loop?.updates ?? updates;
      if (!keeps || (computes && !stores)) return undefined;
      blocks.push(loop?.text ?? '');
    }
    const [first, last] = this.range(0, this.size - 1);
    const declaration = `integer ${name}_word; reg [${width - 1}:0] ${name} [${first}:${last}];`;
    return `${declaration} ${initialBlock(circuit, this.target('='))} ${blocks.join(' ')}`;
  }

  /**
   * A ROM that is too short for a program, and whose index reaches beyond it, as a choice among its words. The search
   * puts a memory in the place of such a table.
   */
  table(selection: Selection, width: number): string | undefined {
    const { circuit, state, size } = this;
    const { gate } = netOf(circuit, this.address(selection));
    const isShort =
      state.gate.kind === 'constant' && state.width < SHORTEST_PROGRAM && !Number.isInteger(Math.log2(size));
    if (!isShort || !this.indexing || width !== this.width || gate.kind !== 'slice' || !gate.isCut) return undefined;
    const arm = (_: unknown, i: number): string =>
      `${gate.from} == ${this.range(i, i)[0]} ? ${bitsOf(state, i * width, width)}`;
    return [...Array.from({ length: size }, arm), `${width}'bx`].join(' : ');
  }

  /** What a selection of `width` bits reads. A variable may be read after it is written. */
  read(selection: Selection, width: number): string | undefined {
    const { gate } = sourceOf(this.circuit, selection.from);
    const reads = (from: string): string | undefined => this.read({ ...selection, from }, width);
    if (!this.selects(selection) || selection.offset + width > this.width) return undefined;
    if (this.holds(selection.from)) return this.part(selection, width);
    if (gate.kind === 'choice') {
      const values = valuesOf(gate).map(reads);
      const arms = values.map((value, i) => (gate.arms[i] ? `${gate.arms[i][0]} ? ${value}` : value));
      return values.every(Boolean) ? `(${arms.join(' : ')})` : undefined;
    }
    const isWhole = (each: Selection, bits: number): boolean => this.selects(each) && bits === this.width;
    if (gate.kind !== 'insert' || !isWhole(selection, width) || !isWhole(gate, netOf(this.circuit, gate.data).width))
      return undefined;
    const before = reads(gate.from);
    return before && `(${this.address(selection)} == ${this.address(gate)} ? ${gate.data} : ${before})`;
  }

  /** `width` bits of the vector from `low` on. */
  slice(low: number, width: number): string {
    const parts: string[] = [];
    for (let bit = low; bit < low + width; bit += this.width - (bit % this.width)) {
      const from = bit % this.width;
      const to = Math.min(this.width, from + low + width - bit);
      const bits = to - from === this.width ? '' : `[${to - 1}:${from}]`;
      parts.push(this.word(Math.floor(bit / this.width)) + bits);
    }
    return `{${parts.reverse().join(', ')}}`;
  }

  private holds(operand: string): boolean {
    const net = sourceOf(this.circuit, operand);
    if (keyOf(net) === keyOf(this.state)) return true;
    // Without a clock, a variable that has had all its assignments is the memory.
    if (this.pieces.size > 0 || this.state.gate.kind === 'constant' || net.width !== this.state.width) return false;
    const updates = new Updates(this.circuit, this.target('='));
    return updates.of(operand).join() === updates.own().join();
  }

  private selects({ indices, offset }: Selection): boolean {
    return indices[0].step === this.width && offset < this.width;
  }

  private range(from: number, to: number): number[] {
    const { start = 0, sign = 1 } = this.indexing ?? {};
    return [from, to].map((position) => start + sign * position).sort((a, b) => a - b);
  }

  private word(position: number): string {
    return `${this.name}[${this.range(position, position)[0]}]`;
  }

  private address({ indices: [{ index }] }: Selection): string {
    return this.indexing ? indexOf(this.circuit, index).index : index;
  }

  private part(selection: Selection, width: number): string {
    const bits =
      width === this.width ? '' : `[${bitPosition({ ...selection, indices: selection.indices.slice(1) })} +: ${width}]`;
    return `${this.name}[${this.address(selection)}]${bits}`;
  }

  private target(assigns: Target['assigns']): Target {
    const { state, name, width } = this;
    const i = `${name}_word`;
    return {
      state,
      pieces: this.pieces,
      width,
      assigns,
      word: (position) => this.word(position),
      loop: (from, to) => {
        const [first, last] = this.range(from, to);
        return `for (${i} = ${first}; ${i} <= ${last}; ${i} = ${i} + 1) ${name}[${i}]`;
      },
      store: (selection, bits, from, to) => {
        if (!this.selects(selection) || selection.offset + bits > width) return undefined;
        const [first, last] = this.range(from, to);
        const address = this.address(selection);
        const guard = to - from === this.size - 1 ? '' : `if (${address} >= ${first} && ${address} <= ${last}) `;
        return guard + this.part(selection, bits);
      },
    };
  }
}

/** GHDL repeats a constant at each use. */
export function keyOf({ gate, name }: Net): string {
  return gate.kind === 'constant' ? gate.bits : name;
}
