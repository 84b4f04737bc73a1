/** Finds where a design keeps its registers and data, by running its own instructions and seeing what changes. */

import { constant, read, slice, variable } from '../core/model/build.js';
import type { Architecture } from '../core/model/cpu.js';
import { watchedTerms } from '../core/model/cpu.js';
import { type State, valueIn } from '../core/model/frame.js';
import type { Term } from '../core/model/term.js';
import { Machine } from '../engine/machine.js';
import type { Design } from '../isa/design/design.js';
import { GENERAL_REGISTERS } from '../isa/spec/isa.js';
import type { Location } from '../trial/idioms.js';
import { Idioms } from '../trial/idioms.js';
import { DryRun } from './dry-run.js';
import type { Bank, Cell, Places } from './places.js';

/** Enough `nop`s for a value to leave every stage register. */
const DRAIN = 8;
const CYCLES_PER_WORD = 8;
/** Small enough for one instruction to load, and unlike any address or instruction of the probe. */
const tag = (number: number): number => 0x505 + 8 * number;
/** Its four bytes differ. */
const LANE_TAG = 0x7b6d5f41;

interface Probe {
  state: State;
  /** Each word of a memory that was written, with its last value. */
  words: Map<Term, bigint>;
}

/** A design, and the means to run words on it. */
interface Subject {
  design: Design;
  idioms: Idioms;
  machine: Machine;
}

/** Sets `contents`, which must leave out `$1` or `$31`. */
function probe({ design: { cpu, isa }, idioms, machine }: Subject, contents: [Location, number][]): Probe {
  const isUsed = contents.some(([location]) => 'array' in location && location.array === 'GPR' && location.index === 1);
  // One more write clears the scratch register, and any register that merely remembers the latest result or load.
  const { words, data = [] } = idioms.setting([...contents, [{ array: 'GPR', index: isUsed ? 31 : 1 }, 1]]);
  const { memory: rom, offset } = cpu.rom;
  const length = words.length + DRAIN;
  // The ROM may hold the data too, so only the words that are fetched are replaced.
  const fetched = (at: number): number | undefined =>
    at >= offset - DRAIN && at <= offset + length ? (words[at - offset] ?? isa.idle) : undefined;
  const overlays = new Map([[rom, fetched]]);
  const { ram } = cpu;
  if (ram) overlays.set(ram.memory, (at) => data[at - ram.offset] || (ram.memory === rom ? fetched(at) : undefined));
  const run = new DryRun(cpu, overlays, machine);
  const written = new Set<Term>();
  for (let cycle = 0; cycle < length * CYCLES_PER_WORD; cycle++, run.step()) {
    if (cycle > 0 && (run.value(cpu.fetch) | 0) >= length) break;
    for (const [name, memory] of machine.memories) {
      for (const write of run.writesTo(memory)) {
        if (write.kind === 'word') written.add(read(name, write.address, memory.width));
      }
    }
  }
  const { state } = run;
  return { state, words: new Map([...written].map((word) => [word, valueIn(state, word).value])) };
}

/** The registers, 32-bit parts of registers and words of memory that hold `value`. */
function holders(machine: Machine, { state, words }: Probe, value: number): Term[] {
  const parts = [...machine.registers].flatMap(([name, { width }]) =>
    Array.from({ length: width % 32 === 0 ? width / 32 : 0 }, (_, i) =>
      slice(variable(name, width), 32 * i + 31, 32 * i),
    ),
  );
  const wanted = constant(32, value);
  return [...parts, ...words.keys()].filter((place) => valueIn(state, place) === wanted);
}

/** `locations` must be few enough for the smallest ROM. */
function locateCells(subject: Subject, locations: Location[]): Cell[] {
  const result = probe(
    subject,
    locations.map((location, i) => [location, tag(i)]),
  );
  return locations.flatMap((location, i) =>
    holders(subject.machine, result, tag(i)).map((place) => ({ location, place })),
  );
}

/** The memories that hold all 31 registers in order, which are quicker to reason about than 31 words. */
function registerBanks(cells: readonly Cell[]): Bank[] {
  const offsetOf = ({ location, place }: Cell): number =>
    Number(place.args[0].value) - ('index' in location ? location.index : 0);
  const words = cells.filter(({ place }) => place.op === 'read');
  return [...new Set(words.map(({ place }) => place.name))].flatMap((memory) => {
    const offsets = words.filter(({ place }) => place.name === memory).map(offsetOf);
    const isRegular = offsets.length === 31 && new Set(offsets).size === 1;
    return isRegular ? [{ array: 'GPR', memory, offset: offsets[0], shift: 0, low: 0 }] : [];
  });
}

/** Storing to the first two words shows each memory's offset and stride, be it of words or of one byte lane. */
function locateData(subject: Subject): Bank[] {
  const { machine } = subject;
  const hasLanes = [...machine.memories.values()].some(({ width, writes }) => width < 32 && writes.length > 0);
  const value = hasLanes ? LANE_TAG : tag(0);
  const [first, second] = [0, 1].map((index) => [...probe(subject, [[{ array: 'MEM', index }, value]]).words]);
  return first.flatMap(([word, held]): Bank[] => {
    const { name: memory, width } = word;
    const low = [0, 8, 16, 24].find(
      (from) => from + width <= 32 && BigInt.asUintN(width, BigInt(value >>> from)) === held,
    );
    const [next] = second.find(([other, otherHeld]) => other.name === memory && otherHeld === held) ?? [word];
    const offset = Number(word.args[0].value);
    const shift = Math.log2(Number(next.args[0].value) - offset);
    return low !== undefined && Number.isInteger(shift) ? [{ array: 'MEM', memory, offset, shift, low }] : [];
  });
}

function firstWord({ cpu }: Design, { memory, offset }: Bank): Term {
  return read(memory, constant(cpu.model.memories.get(memory)?.addressWidth ?? 5, offset), 32);
}

function declaredData({ cpu: { ram } }: Design): Bank[] {
  return ram ? [{ array: 'MEM', memory: ram.memory, offset: ram.offset, shift: 0, low: 0 }] : [];
}

function declaredPlaces(design: Design, { gpr, state }: Architecture): Places {
  const { registers } = design.cpu.model;
  const placeOf = (name: string): Term => variable(name, registers.get(name)?.width ?? 32);
  const banks = declaredData(design);
  const cells: Cell[] = [...state].map(([name, register]) => ({ location: { state: name }, place: placeOf(register) }));
  if ('memory' in gpr) {
    const bank: Bank = { array: 'GPR', memory: gpr.memory, offset: 0, shift: 0, low: 0 };
    return { banks: [...banks, bank], cells, zeros: [firstWord(design, bank)] };
  }
  const [zero, ...others] = gpr.registers.map((name) => (name === undefined ? undefined : placeOf(name)));
  for (const [i, place] of others.entries()) if (place) cells.push({ location: { array: 'GPR', index: i + 1 }, place });
  return { banks, cells, zeros: zero ? [zero] : [] };
}

function locate(design: Design): Places {
  const { cpu, isa } = design;
  if (cpu.architecture) return declaredPlaces(design, cpu.architecture);
  const idioms = new Idioms(isa);
  const subject = { design, idioms, machine: new Machine(cpu.model, watchedTerms({ ...cpu, interrupt: undefined })) };
  const inRegister = (index: number): Location => ({ array: 'GPR', index });
  const all = GENERAL_REGISTERS.map(inRegister);
  // Values that come from data memory must fit into one of 16 words.
  const size = idioms.set(all[0], tag(0)) ? 16 : 8;
  const registers = all.flatMap((_, i) => (i % size === 0 ? locateCells(subject, all.slice(i, i + size)) : []));
  const banks = registerBanks(registers);
  const readable = [...design.isa.state.keys()].filter((state) => idioms.readerOf(state));
  const state = readable.flatMap((name) => locateCells(subject, [{ state: name }]));
  const data = locateData(subject);
  const written = locateCells(subject, [inRegister(0)]).map(({ place }) => place);
  return {
    banks: [...banks, ...(data.length > 0 ? data : declaredData(design))],
    cells: [...registers.filter(({ place }) => !banks.some(({ memory }) => memory === place.name)), ...state],
    zeros: [...new Set([...written, ...banks.map((bank) => firstWord(design, bank))])],
  };
}

const located = new WeakMap<Design, Places>();

/** It looks once, however many proofs ask. What is not found is left out; `missingFrom` tells. */
export function placesOf(design: Design): Places {
  const places = located.get(design) ?? locate(design);
  located.set(design, places);
  return places;
}

/** What a proof needs and `placesOf` lacks, in words for the user. */
export function missingFrom(design: Design): string | undefined {
  const { banks, cells } = placesOf(design);
  const idioms = new Idioms(design.isa);
  const has = (array: Bank['array']): boolean => banks.some((bank) => bank.array === array);
  const found = new Set(cells.map(({ location }) => ('state' in location ? location.state : location.index)));
  const usesData = design.isa.instructions.some(({ effects }) => effects.load || effects.store);
  const registers = design.isa.spec.registers ?? GENERAL_REGISTERS;
  if (!has('GPR') && registers.some((index) => !found.has(index))) return 'the registers';
  if (usesData && !has('MEM')) return 'data memory';
  return [...design.isa.state.keys()].find((name) => idioms.readerOf(name) && !found.has(name));
}
