/** The course's external-memory interface. The memories of its testbench become part of the model. */

import { reject } from '../../core/input/diagnostic.js';
import {
  and,
  bit,
  concat,
  constant,
  eq,
  mux,
  ne,
  read,
  resize,
  slice,
  sub,
  ult,
  zext,
} from '../../core/model/build.js';
import type { Cpu } from '../../core/model/cpu.js';
import type { Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { signalOf } from '../adapter/wiring.js';
import { removeLoops } from './lower/feedback.js';
import type { Netlist } from './lower/lower.js';
import type { Outline } from './source/outline.js';

export const TEXT_BASE = 0x3000;
export const INTERRUPT_GENERATOR = 0x7f20;
const [ROM, ROM_BITS] = ['testbench.inst', 13];
const [RAM, RAM_BITS] = ['testbench.data', 12];

export const EXTERNAL_PORTS =
  'i_inst_addr i_inst_rdata m_data_addr m_data_rdata m_data_wdata m_data_byteen m_inst_addr w_grf_we w_grf_addr w_grf_wdata w_inst_addr'.split(
    ' ',
  );

export function hasExternalMemory({ ports }: Outline): boolean {
  return ports.includes('i_inst_rdata') && ports.some((port) => port.startsWith('w_grf_'));
}

export function externalProfiles(ports: string[]): string[] {
  if (ports.includes('m_int_addr')) return ['p7'];
  return ports.includes('interrupt') ? ['p7-classic', 'p7'] : ['p6', 'p6-classic'];
}

function feed(model: Model, input: string, value: Term): void {
  const { width = 32, at } = model.inputs.get(input) ?? {};
  model.inputs.delete(input);
  model.wires.set(input, { value: resize(value, width), at, role: 'unit' });
}

/** Adds the memories to the netlist's model. */
export function attachTestbench(netlist: Netlist, top: Outline, reset: Term): Partial<Cpu> {
  const { model } = netlist;
  const missing = EXTERNAL_PORTS.filter((name) => !top.ports.includes(name));
  if (missing.length > 0)
    reject(
      top.tokens[1].at,
      `${top.name} lacks the port ${missing.join(', ')}`,
      'add it, as the testbench of the course needs it',
    );
  const port = (name: string, width = 32): Term => resize(signalOf(model, name) as Term, width);
  const wordOf = (address: Term): Term => slice(address, 31, 2);

  const fetch = wordOf(sub(port('i_inst_addr'), TEXT_BASE));
  model.memories.set(ROM, { addressWidth: ROM_BITS, width: 32, initial: [], writes: [] });
  feed(model, 'i_inst_rdata', read(ROM, resize(fetch, ROM_BITS), 32));

  const [address, lanes, data] = [port('m_data_addr'), port('m_data_byteen', 4), port('m_data_wdata')];
  const index = resize(wordOf(address), RAM_BITS);
  const inside = ult(wordOf(address), 2 ** RAM_BITS);
  const stored = read(RAM, index, 32);
  const byte = (word: Term, lane: number): Term => slice(word, 8 * lane + 7, 8 * lane);
  const merged = concat(...[3, 2, 1, 0].map((lane) => mux(bit(lanes, lane), byte(data, lane), byte(stored, lane))));
  const enable = and(ne(lanes, 0), inside);
  const zeros = { from: 0, to: 2 ** RAM_BITS - 1, value: 0n };
  const writes = [
    { kind: 'word', enable, address: index, value: merged } as const,
    { kind: 'fill', enable: reset, ...zeros } as const,
  ];
  model.memories.set(RAM, { addressWidth: RAM_BITS, width: 32, initial: [zeros], writes });
  feed(model, 'm_data_rdata', mux(inside, stored, constant(32, 0)));
  removeLoops(netlist);

  // Before the generator had a port of its own, the line dropped as the handler was entered.
  const hasGenerator = top.ports.includes('m_int_addr') && top.ports.includes('m_int_byteen');
  const acknowledge = hasGenerator
    ? and(ne(port('m_int_byteen', 4), 0), eq(wordOf(port('m_int_addr')), INTERRUPT_GENERATOR / 4))
    : undefined;
  const interrupts = model.inputs.has('interrupt') && top.ports.includes('macroscopic_pc');
  return {
    rom: { memory: ROM, offset: 0 },
    ram: { memory: RAM, offset: 0 },
    fetch: zext(fetch, 32),
    registerWrites: [
      {
        enable: port('w_grf_we', 1),
        index: port('w_grf_addr', 5),
        value: port('w_grf_wdata'),
        pc: port('w_inst_addr'),
      },
    ],
    memoryWrites: [{ enable, address, value: merged, pc: port('m_inst_addr') }],
    interrupt: interrupts ? { input: 'interrupt', pc: port('macroscopic_pc'), acknowledge } : undefined,
  };
}
