/** Random sequential models with registers, wires and memories. */
import { constant, mux, read, sext, variable } from '../../src/core/model/build.js';
import { emptyModel, type Memory, type MemoryWrite, type Model } from '../../src/core/model/model.js';
import { EDGE_WIDTHS, edgeValues, simplified, TermPool } from './terms.js';

/** Front ends make only simplified terms, and `frame` counts on that. */
class SimplifyingPool extends TermPool {
  override operand(width: number) {
    return simplified([super.operand(width)])[0];
  }

  override grow() {
    return simplified([super.grow()])[0];
  }
}

/** Large memories are addressed at their two ends, so that reads meet writes. */
function address(pool: TermPool, width: number) {
  return width <= 3 ? pool.operand(width) : sext(pool.operand(3), width);
}

function fill(pool: TermPool, { addressWidth, width }: Memory) {
  const last = 2 ** addressWidth - 1;
  const [from, to] = pool.pick([
    [0, last],
    [0, 1],
    [1, last],
    [last - 1, last - 1],
  ]);
  return { from, to, value: pool.pick(edgeValues(width)) };
}

function write(pool: TermPool, memory: Memory): MemoryWrite {
  const kind = pool.pick(['word', 'word', 'masked', 'fill']);
  const enable = pool.pick([pool.operand(1), pool.operand(1), constant(1, 1)]);
  if (kind === 'fill') return { kind, enable: pool.operand(1), ...fill(pool, memory) };
  const mask = kind === 'masked' ? pool.operand(memory.width) : undefined;
  return { kind: 'word', enable, address: address(pool, memory.addressWidth), value: pool.operand(memory.width), mask };
}

export function randomModel(below: (limit: number) => number): Model {
  const model = emptyModel();
  const widths = [1, 32, EDGE_WIDTHS[below(EDGE_WIDTHS.length)], EDGE_WIDTHS[below(EDGE_WIDTHS.length)]];
  const inputs = widths.map((width, i) => variable(`in${i}`, width));
  const registers = [...widths, ...widths].map((width, i) => variable(`r${i}`, width));
  const pool = new SimplifyingPool([...inputs, ...registers], widths, below);
  for (const { name, width } of inputs) model.inputs.set(name, { width, kind: 'port' });
  for (const name of ['m0', 'm1']) {
    const memory = { addressWidth: pool.pick([1, 3, 12, 14, 24]), width: pool.pick(widths), initial: [], writes: [] };
    model.memories.set(name, { ...memory, initial: Array.from({ length: below(3) }, () => fill(pool, memory)) });
  }
  for (let i = 0; i < 24; i++) {
    const [name, memory] = pool.pick([...model.memories]);
    const value = below(4) === 0 ? read(name, address(pool, memory.addressWidth), memory.width) : pool.grow();
    model.wires.set(`w${i}`, { value });
    pool.terms.push(variable(`w${i}`, value.width));
  }
  for (const { name, width } of registers) {
    const held = mux(pool.operand(1), pool.operand(width), variable(name, width));
    const initial = pool.pick([undefined, ...edgeValues(width)]);
    model.registers.set(name, {
      width,
      next: pool.pick([held, pool.operand(width)]),
      initial,
    });
  }
  for (const memory of model.memories.values())
    memory.writes = Array.from({ length: below(4) }, () => write(pool, memory));
  return model;
}
