/** What the search found of a Verilog CPU and what it did not. */

import type { Diagnostic } from '../../core/input/diagnostic.js';
import type { VerilogArray } from '../../frontend/verilog/lower/arrays.js';
import type { Netlist } from '../../frontend/verilog/lower/lower.js';
import type { Hierarchy } from '../../frontend/verilog/source/hierarchy.js';
import { FEWEST, isWritten } from '../memories.js';
import { type Outlook, Refusal, refusalOf } from '../refusal.js';
import type { Progress } from '../search/found.js';
import { loadsOf, wordsIn } from './memories.js';

const MAX_WARNINGS = 12;
/** A CPU of another width may have this few registers. */
const FEWEST_OTHER = 8;

export interface Parts extends Outlook {
  /** How many registers its author wrote, and whether it loads a file into an array. */
  state: number;
  loadsFile: boolean;
  /** Nothing gives its PC a first value. */
  hasNoStart?: boolean;
}

export function partsOf({ top }: Hierarchy, netlist: Netlist, found: Progress): Parts {
  const { clock, inputs, arrays, model } = netlist;
  const wide = arrays.filter(({ width }) => width === 32 || width === 8);
  return {
    ...found,
    nouns: ['module', 'array'],
    top: top.name,
    clock,
    inputs,
    arrays: wide.map(({ name }) => name),
    state: [...model.registers.keys()].filter((name) => !name.includes('$')).length,
    loadsFile: loadsOf(netlist).length > 0,
  };
}

/** For a design in which nothing runs, so that only their looks tell its arrays apart. */
export function partsOfIdle(hierarchy: Hierarchy, netlist: Netlist, found: Progress): Parts {
  const arrays = netlist.arrays.filter(({ name, width }) => (width === 32 || width === 8) && name !== found.rom);
  const files = netlist.arrays.filter(({ size, reads }) => size <= 33 && reads.length >= 2);
  const file = files.find(({ name, width }) => width === 32 && name !== found.rom);
  const isFixed = (array: VerilogArray): boolean => !isWritten(netlist.model, array);
  const hasRom = netlist.arrays.some((each) => each.name === found.rom && isFixed(each));
  const rom = arrays.find((each) => !hasRom && wordsIn([each]) < FEWEST.program && isFixed(each));
  const parts = partsOf(hierarchy, netlist, { ...found, registers: file?.name ?? found.registers });
  const short = (array: VerilogArray, need: string): Parts => ({
    ...parts,
    misfit: [`${array.name} has only ${wordsIn([array])} words, and ${need}`, 'make the array larger'],
  });
  if (found.rom && file && file.size < FEWEST.registers) return short(file, 'a register file needs 32');
  const other = files.find((each) => !isFixed(each) && [16, 64].includes(each.width) && each.size >= FEWEST_OTHER);
  if (other && !parts.registers) {
    const reason = `the registers in ${other.name} have ${other.width} bits, and those of MIPS32 and RV32I have 32`;
    return {
      ...parts,
      misfit: [reason, 'only CPUs of 32 bits can be checked; if this is one, name its module with --top'],
    };
  }
  return rom ? short(rom, `a program needs ${FEWEST.program}`) : parts;
}

export function hasOwnRom({ rom = '', arrays }: Parts): boolean {
  return arrays.includes(rom);
}

/** A top module in which nothing runs. Its `warnings` may say why, so one of each kind is shown. */
export class NoCpuError extends Refusal<Parts> {
  constructor({ top }: Hierarchy, parts: Parts, warnings: Diagnostic[]) {
    const kinds = new Map(warnings.toReversed().map((each) => [each.remedy, each]));
    const samples = [...kinds.values()].reverse();
    super(parts, [refusalOf(parts, top.tokens[1].at), ...samples.slice(0, MAX_WARNINGS)]);
  }
}

/** By a design's `files`, for those that the search found. */
export const foundParts = new WeakMap<string[], Parts>();
