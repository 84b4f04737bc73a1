/** The steps that the spec can take from a view: an instruction, a trap, or none. */

import { add, and, concat, constant, FALSE, mux, ne, not, slice, variable } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter } from '../../../core/model/walk.js';
import { dataIndex } from '../../../isa/spec/data.js';
import { within } from '../../../isa/spec/defined.js';
import { CODE, IN_DELAY_SLOT, PC, WORD } from '../../../isa/spec/encoding.js';
import type { Access, Instruction, Isa } from '../../../isa/spec/isa.js';
import type { WriteTerms } from '../state/spec.js';
import type { Place } from './tracked.js';
import type { View } from './view.js';

export interface Step {
  place: Place;
  register?: WriteTerms;
  load?: Access;
  store?: WriteTerms & Pick<Access, 'bytes'>;
  /** For each register of the spec that may change, the values that it may take. */
  state: Map<string, Term[]>;
}

/** Gives the spec's terms their values in a view. */
export type Reader = (term: Term) => Term;

export function byteAddress(wordAddress: Term): Term {
  return concat(wordAddress, constant(2, 0));
}

/** `device` is the word that a load from outside data memory gets. State that the view lacks may be anything. */
export function readerOf(isa: Isa, view: View, word: Term, device: Term): Reader {
  const { pc, inSlot } = view.place;
  const given = new Map([[WORD.name, word], [PC.name, pc], [IN_DELAY_SLOT.name, inSlot], ...view.state]);
  const loaded = (at: Term): Term => mux(within(byteAddress(at), isa.data), view.MEM(dataIndex(isa, at)), device);
  return rewriter({
    variable: ({ name, width }) => given.get(name) ?? variable(`spec ${name}`, width),
    read: (memory, at) => (memory === 'MEM' ? loaded(at) : view.GPR(at)),
  });
}

export function startingAt(pc: Term): Place {
  return { pc, following: add(pc, 4), inSlot: FALSE };
}

function placeAfter(isa: Isa, { effects: { jump } }: Instruction, { following }: Place, value: Reader): Place {
  if (!jump) return startingAt(following);
  const [taken, target] = [value(jump.taken), value(jump.target)];
  if (jump.immediate || !isa.delaySlot) return startingAt(mux(taken, target, following));
  const [after, annuls] = [mux(taken, target, add(following, 4)), value(jump.annuls ?? FALSE)];
  return { pc: mux(annuls, after, following), following: mux(annuls, add(after, 4), after), inSlot: not(annuls) };
}

/** The instruction must raise no exception. */
export function retiring(isa: Isa, instruction: Instruction, { place }: View, value: Reader): Step {
  const { register, load, store, state } = instruction.effects;
  const { pc } = place;
  return {
    place: placeAfter(isa, instruction, place, value),
    register: register && {
      enable: value(and(register.enable, ne(register.index, 0))),
      target: value(register.index),
      value: value(register.value),
      pc,
    },
    load: load && { ...load, enable: value(load.enable), address: value(load.address) },
    store: store && {
      enable: value(store.enable),
      target: value(slice(store.address, 31, 2)),
      value: value(store.value),
      bytes: store.bytes,
      pc,
    },
    state: new Map([...state].map(([name, next]) => [name, [value(next)]])),
  };
}

/** The entry to the handler. What a `victim` has begun in the multiply and divide unit need not be undone. */
export function entering(isa: Isa, code: Term, value: Reader, victim?: Instruction): Step {
  const withCode = rewriter({ variable: (term) => (term === CODE ? code : value(term)) });
  const state = new Map([...(isa.exceptions?.entry ?? [])].map(([name, next]) => [name, [withCode(next)]]));
  for (const [name, next] of victim?.effects.state ?? []) {
    if (isa.state.get(name)?.mdu) state.set(name, [value(variable(name, next.width)), value(next)]);
  }
  return { place: startingAt(constant(32, isa.handler ?? 0)), state };
}

export function waiting({ place }: View): Step {
  return { place, state: new Map() };
}
