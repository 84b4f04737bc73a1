/** Relates a design's state to the spec's, through the places in which discovery found it. */

import * as bv from '../../../core/model/build.js';
import type { Contents, State } from '../../../core/model/frame.js';
import { valueIn } from '../../../core/model/frame.js';
import type { Model } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import type { Bank, Places } from '../../../discover/places.js';
import type { Assignment } from '../../../engine/smt/solver.js';
import { dataIndexWidth } from '../../../isa/spec/data.js';
import type { Isa } from '../../../isa/spec/isa.js';
import { replaceBits } from '../../../isa/spec/lanes.js';
import type { Location } from '../../../trial/idioms.js';
import type { SpecState } from './spec.js';

/** The prefix of the variables that stand for a design's own state and `x` bits, which keeps them apart from the spec's. */
export const OWN = 'design ';

function extent(isa: Isa, array: Bank['array']): { first: number; count: number; width: number } {
  return array === 'GPR'
    ? { first: 1, count: 31, width: 5 }
    : { first: 0, count: isa.data.words, width: dataIndexWidth(isa) };
}

/** Whether `value` is one of `count` numbers from `first` on. */
function isAmong(value: Term, first: number, count: number): Term {
  const beyond = first + count >= 2 ** value.width ? bv.FALSE : bv.not(bv.ult(value, first + count));
  return bv.not(bv.or(first === 1 ? bv.eq(value, 0) : bv.ult(value, first), beyond));
}

function specValue(isa: Isa, spec: SpecState, location: Location): Term {
  if ('state' in location) return spec.state(location.state);
  return spec[location.array](bv.constant(extent(isa, location.array).width, location.index));
}

function fillBank(isa: Isa, bank: Bank, spec: SpecState, rest: Contents): Contents {
  const { first, count, width } = extent(isa, bank.array);
  return (address) => {
    const other = rest(address);
    const distance = bv.sub(address, bank.offset);
    const index = bv.slice(distance, distance.width - 1, bank.shift);
    const inLane = bank.shift > 0 ? bv.eq(bv.slice(distance, bank.shift - 1, 0), 0) : bv.TRUE;
    const element = spec[bank.array](bv.resize(index, width));
    const part = bv.slice(element, bank.low + other.width - 1, bank.low);
    return bv.mux(bv.and(inLane, isAmong(index, first, count)), part, other);
  };
}

/** `base`, with what programs see replaced by the contents of `spec`. */
export function inject(isa: Isa, { banks, cells }: Places, spec: SpecState, base: State): State {
  const registers = new Map<string, Term>();
  const memories = new Map<string, Contents>();
  const state: State = {
    register: (name) => registers.get(name) ?? base.register(name),
    memory: (name) => memories.get(name) ?? base.memory(name),
  };
  for (const bank of banks) memories.set(bank.memory, fillBank(isa, bank, spec, state.memory(bank.memory)));
  for (const { location, place } of cells) {
    const value = specValue(isa, spec, location);
    if (place.op === 'read') {
      const rest = state.memory(place.name);
      memories.set(place.name, (address) => bv.mux(bv.eq(address, place.args[0]), value, rest(address)));
    } else {
      const { name } = place.op === 'slice' ? place.args[0] : place;
      registers.set(name, replaceBits(state.register(name), place.low, value));
    }
  }
  return state;
}

function wordOf(model: Model, { memory, offset, shift }: Bank, state: State, index: Term): Term {
  const scaled = shift > 0 ? bv.concat(index, bv.constant(shift, 0)) : index;
  return state.memory(memory)(bv.add(bv.resize(scaled, model.memories.get(memory)?.addressWidth ?? 1), offset));
}

/** An array of the spec, as a design's state has it. Register 0 is zero, whatever the design keeps for it. */
export function contentsOf(model: Model, { banks, cells }: Places, array: Bank['array'], state: State): Contents {
  const zero = bv.constant(32, 0);
  const lanes = banks.filter((bank) => bank.array === array).reverse();
  const apart = cells.flatMap(({ location, place }) =>
    'array' in location && location.array === array && lanes.length === 0
      ? [{ at: location.index, value: valueIn(state, place) }]
      : [],
  );
  return (index) => {
    const cell = bv.firstOf(
      apart.map(({ at, value }) => [bv.eq(index, at), value]),
      zero,
    );
    const word = lanes.reduce((rest, bank) => replaceBits(rest, bank.low, wordOf(model, bank, state, index)), cell);
    return array === 'GPR' ? bv.mux(bv.eq(index, 0), zero, word) : word;
  };
}

/** One piece of a design's state beside the spec's. */
export interface Pairing {
  array?: Bank['array'];
  state?: string;
  /** False for an index outside the array. */
  applies: Term;
  expected: Term;
  observed: Term;
  location(assignment: Assignment): Location;
}

/** All that programs see. A bank is one pairing, at an index that is a free variable and so stands for all. */
export function pairings(isa: Isa, model: Model, places: Places, spec: SpecState, state: State): Pairing[] {
  const banks = places.banks.map((bank): Pairing => {
    const { array, memory, shift, low } = bank;
    const { first, count, width } = extent(isa, array);
    const index = bv.variable(`any index of ${array}`, width);
    const addressWidth = model.memories.get(memory)?.addressWidth ?? 1;
    const observed = wordOf(model, bank, state, index);
    // If the memory is too small, only the loads and stores that reach past it are at fault.
    const held = Math.min(count, 2 ** (addressWidth - shift));
    return {
      array,
      applies: isAmong(index, first, held),
      expected: bv.slice(spec[array](index), low + observed.width - 1, low),
      observed,
      location: (assignment) => ({ array, index: Number(assignment(index)) }),
    };
  });
  const cells = places.cells.map(({ location, place }) => ({
    ...location,
    applies: bv.TRUE,
    expected: specValue(isa, spec, location),
    observed: valueIn(state, place),
    location: () => location,
  }));
  return [...banks, ...cells];
}

export function agrees({ applies, expected, observed }: Pairing): Term {
  const [[when, fresh, old], other] = [expected.args, observed.args];
  // Comparing the two enables spares the solver a comparison of 32 bits for each of 31 registers.
  const differInEnable = expected.op === 'mux' && observed.op === 'mux' && other[1] === fresh && other[2] === old;
  return bv.implies(
    applies,
    differInEnable ? bv.or(bv.eq(when, other[0]), bv.eq(fresh, old)) : bv.eq(expected, observed),
  );
}

export function disagreements(all: readonly Pairing[], assignment: Assignment): Location[] {
  return all.filter((pairing) => assignment(agrees(pairing)) === 0n).map((pairing) => pairing.location(assignment));
}
