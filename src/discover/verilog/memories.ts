/** What a design's text says about its arrays: which files it loads, and how far it can address them. */

import { readText } from '../../core/input/text.js';
import { constant } from '../../core/model/build.js';
import type { Cpu } from '../../core/model/cpu.js';
import { flattener } from '../../core/model/frame.js';
import type { Adapter } from '../../frontend/adapter/adapter.js';
import type { VerilogArray } from '../../frontend/verilog/lower/arrays.js';
import type { Netlist } from '../../frontend/verilog/lower/lower.js';
import { findNamedFile } from '../../frontend/verilog/source/folder.js';
import { loadsHandler } from '../../frontend/verilog/source/tasks.js';
import { findRom, findWritable } from '../memories.js';

/** One `$readmemh`. */
export interface Load {
  array: VerilogArray;
  first: number;
  last: number;
  file?: string;
  radix: 2 | 16;
  from?: string;
}

export interface Memories {
  rom?: Load;
  handler?: Load;
  ram?: VerilogArray;
  registers?: VerilogArray;
  /** Where the data is kept in bytes or halfwords, in one array or in one for each lane, and not in `ram`. */
  narrow: VerilogArray[];
  /** Loads of anything else, such as a table. */
  others: Load[];
}

export function loadsOf({ marked, model }: Netlist): Load[] {
  const flatten = flattener(model);
  return marked.flatMap(({ marker, array, operands, at }) => {
    if (marker.kind !== 'load' || !array) return [];
    const [first = array.offset, last = array.offset + array.size - 1] = operands.map((bound) =>
      Number(flatten(bound).value),
    );
    return {
      array,
      first: Math.min(first, last),
      last: Math.max(first, last),
      file: marker.file,
      radix: marker.radix,
      from: at?.file,
    };
  });
}

export function wholeOf(array: VerilogArray): Load {
  return { array, first: array.offset, last: array.offset + array.size - 1, radix: 16 };
}

/** How many 32-bit words some arrays hold together, counting `size` entries of each. */
export function wordsIn(arrays: VerilogArray[], size = (array: VerilogArray): number => array.size): number {
  return Math.floor(arrays.reduce((bits, array) => bits + size(array) * array.width, 0) / 32);
}

/** What the adapter names goes before what is found. */
export function findMemories(netlist: Netlist, reset: Cpu['reset'], adapter: Adapter | undefined): Memories {
  const circuit = { model: netlist.model, reset };
  const words = netlist.arrays.filter(({ width, reads }) => width === 32 && reads.length > 0);
  const loads = loadsOf(netlist);
  const handler = loads.find((load) => words.includes(load.array) && loadsHandler(load));
  const programs = [...loads.filter((load) => load !== handler && words.includes(load.array)), ...words.map(wholeOf)];
  const fetched = findRom(circuit, words);
  const rom =
    programs.find(({ array }) => array.name === adapter?.rom?.text) ??
    programs.find(({ file }) => /code/i.test(file ?? '')) ??
    programs.find(({ array }) => array === fetched) ??
    programs.find(({ from, array }) => from !== undefined && array.size > 33);
  const named = (key: 'registers' | 'ram') => words.find(({ name }) => name === adapter?.[key]?.text);
  const read = netlist.arrays.filter(({ reads }) => reads.length > 0);
  const { registers, data } = findWritable(circuit, read, rom?.array, named('registers'));
  const ram = named('ram') ?? (data[0]?.width === 32 ? data[0] : undefined);
  const others = loads.filter(({ array }) => array !== rom?.array && array !== handler?.array);
  return { rom, handler, ram, registers, narrow: ram ? [] : data, others };
}

/** Gives a memory the contents of the file that it loads, if the folder has that file. Returns the file. */
export function loadContents({ array, first, last, file, radix, from }: Load, root: string): string | undefined {
  const path = file && from && findNamedFile(file, from, root);
  if (!path) return undefined;
  const text = readText(path, array.memory.at);
  const [digits, prefix] = radix === 16 ? [/^[\da-f]+$/i, '0x'] : [/^[01]+$/, '0b'];
  let address = first;
  for (const word of text.replace(/\/\/.*|\/\*[\s\S]*?\*\/|_/g, '').match(/\S+/g) ?? []) {
    if (word.startsWith('@')) address = Number.parseInt(word.slice(1), 16) - 1;
    else if (digits.test(word) && address >= array.offset && address <= Math.min(last, array.offset + array.size - 1)) {
      array.memory.initial.push({
        from: address,
        to: address,
        value: BigInt.asUintN(array.width, BigInt(prefix + word)),
      });
    }
    address++;
  }
  return path;
}

/** A pipeline fetches past the end of a program that fills the ROM, and must find zeros there as it does inside. */
export function blankBeyond({ model }: Netlist, { reads, width }: VerilogArray): void {
  for (const { outside } of reads) {
    model.inputs.delete(outside);
    model.wires.set(outside, { value: constant(width, 0), role: 'internal' });
  }
}
