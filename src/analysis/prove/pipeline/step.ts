/** The steps that the spec can take from a view: an instruction, a trap, or none. */
import { add, and, concat, constant, eq, FALSE, mux, ne, not, or, slice, variable } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter, variablesOf } from '../../../core/model/walk.js';
import { mapTerms } from '../../../discover/pipeline/circuit.js';
import { dataIndex } from '../../../isa/spec/data.js';
import { within } from '../../../isa/spec/defined.js';
import { CODE, IN_DELAY_SLOT, PC, WORD } from '../../../isa/spec/encoding.js';
import type { Access, Instruction, Isa } from '../../../isa/spec/isa.js';
import type { WriteTerms } from '../state/spec.js';
import { type Place, placeOf, type View } from './view.js';

export interface Step {
  place: Place;
  /** It is an instruction or a trap, and no mere bubble. */
  isTaken: boolean;
  register?: WriteTerms;
  /** Whether another value is as good as that of `register`. */
  accepts?(value: Term): Term;
  load?: Access;
  store?: WriteTerms & Access;
  /** For each register of the spec that may change, whether it may take a value. */
  state: Map<string, (value: Term) => Term>;
}

/** Gives the spec's terms their values in a view. */
export type Reader = (term: Term) => Term;

export function byteAddress(wordAddress: Term): Term {
  return concat(wordAddress, constant(2, 0));
}

/** `device` is the word that a load from outside data memory gets. State that the view lacks may be anything. */
export function readerOf(isa: Isa, view: View, word: Term, device: Term = constant(32, 0)): Reader {
  const { pc, inSlot } = view.front;
  const given = new Map([[WORD.name, word], [PC.name, pc], [IN_DELAY_SLOT.name, inSlot], ...view.state]);
  const loaded = (at: Term): Term => {
    const stored = view.MEM(dataIndex(isa, at));
    return isa.devices.length > 0 ? mux(within(byteAddress(at), isa.data), stored, device) : stored;
  };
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

/** The register in which a trap leaves its address may drop the two low bits. */
function taking({ exceptions }: Isa, name: string, next: Term): (value: Term) => Term {
  const isAddress = variablesOf([exceptions?.entry.get(name) ?? FALSE]).includes(PC);
  return (value) => or(eq(value, next), isAddress ? eq(value, byteAddress(slice(next, 31, 2))) : FALSE);
}

/** The instruction must raise no exception. */
export function retiring(isa: Isa, instruction: Instruction, { front }: View, value: Reader): Step {
  const { register, load, store, state } = instruction.effects;
  const { pc } = front;
  return {
    place: placeAfter(isa, instruction, placeOf(front), value),
    isTaken: true,
    register: register && {
      enable: value(and(register.enable, ne(register.index, 0))),
      target: value(register.index),
      value: value(register.value),
      pc,
    },
    load: load && mapTerms(load, value),
    store: store && { ...mapTerms(store, value), target: value(slice(store.address, 31, 2)), pc },
    state: new Map([...state].map(([name, next]) => [name, taking(isa, name, value(next))])),
  };
}

/** The entry to the handler. Where `isCodeOpen`, the code may be that of any exception. */
export function entering(isa: Isa, code: Term, value: Reader, isCodeOpen = FALSE): Step {
  const given = (held: Term): Reader => rewriter({ variable: (term) => (term === CODE ? held : value(term)) });
  const entry = [...(isa.exceptions?.entry ?? [])].map(([name, next]): [string, (value: Term) => Term] => {
    const isExact = taking(isa, name, given(code)(next));
    if (!variablesOf([next]).includes(CODE)) return [name, isExact];
    const ofInterrupt = given(value(isa.exceptions?.interrupt.code ?? code))(next);
    return [name, (observed) => or(isExact(observed), and(isCodeOpen, ne(observed, ofInterrupt)))];
  });
  return { place: startingAt(constant(32, isa.handler ?? 0)), isTaken: true, state: new Map(entry) };
}

export function waiting({ front }: View): Step {
  return { place: placeOf(front), isTaken: false, state: new Map() };
}
