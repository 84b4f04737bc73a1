/** The instruction spec, executed on terms. */

import * as bv from '../../../core/model/build.js';
import type { Contents } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { rewriter } from '../../../core/model/walk.js';
import { replacer } from '../../../engine/smt/replace.js';
import { dataIndex } from '../../../isa/spec/data.js';
import { definedWhen, within } from '../../../isa/spec/defined.js';
import { IN_DELAY_SLOT, PC, WORD, withFieldTerm } from '../../../isa/spec/encoding.js';
import type { Instruction, Isa } from '../../../isa/spec/isa.js';

/** What a program can see, apart from the PC. */
export interface SpecState {
  /** By 5-bit number. Entry 0 means nothing, since reads of `$0` do not look at it. */
  GPR: Contents;
  /** By the word's number in data memory, in `dataIndexWidth` bits. */
  MEM: Contents;
  state(name: string): Term;
}

/** One entry of a write stream. The target is a register number or a 30-bit word address. */
export interface WriteTerms {
  enable: Term;
  target: Term;
  value: Term;
  pc?: Term;
}

export interface SpecStep {
  /** It is predictable, raises no exception and touches no device. */
  defined: Term;
  register?: WriteTerms;
  store?: WriteTerms;
  jump?: { taken: Term; target: Term; annuls: Term };
  next: SpecState;
}

/** The number of the program word at `address`, 0 for the first. */
export function slotOf({ text }: Isa, address: Term): Term {
  return bv.zext(bv.slice(bv.sub(address, text.base), 31, 2), 32);
}

export function isInText(isa: Isa, address: Term): Term {
  return bv.and(within(address, isa.text), bv.eq(bv.slice(address, 1, 0), 0));
}

/** Any contents at all, but for the registers of `Isa.state` that `isFree` leaves at zero. */
export function anySpecState(isa: Isa, isFree: (name: string) => boolean = () => true): SpecState {
  return {
    GPR: (index) => bv.read('GPR', index, 32),
    MEM: (index) => bv.read('MEM', index, 32),
    state(name) {
      const width = isa.state.get(name)?.width ?? 1;
      return isFree(name) ? bv.variable(name, width) : bv.constant(width, 0);
    },
  };
}

export function zeroSpecState(isa: Isa): SpecState {
  const zeros = (): Term => bv.constant(32, 0);
  return { ...anySpecState(isa, () => false), GPR: zeros, MEM: zeros };
}

/** The word of `instruction` with these values in its operands' fields, in the order of the syntax. */
export function encodeTerms({ match, operands }: Instruction, values: readonly Term[]): Term {
  return operands.reduce((word, { field }, i) => withFieldTerm(word, field, values[i]), bv.constant(32, match));
}

function written(contents: Contents, write: WriteTerms | undefined, index = (target: Term) => target): Contents {
  if (!write) return contents;
  return (at) => bv.mux(bv.and(write.enable, bv.eq(index(write.target), at)), write.value, contents(at));
}

const unraised = new WeakMap<Term, (term: Term) => Term>();

/** What `term` comes to while the exception's `condition` is false. */
function without(condition: Term, term: Term): Term {
  const [part, value] = condition.op === 'not' ? [condition.args[0], bv.TRUE] : [condition, bv.FALSE];
  const replace =
    unraised.get(condition) ?? replacer((original) => (original === part && part.op !== 'const' ? value : undefined));
  unraised.set(condition, replace);
  return replace(term);
}

interface Place {
  word: Term;
  pc: Term;
  inDelaySlot: boolean;
}

/** `result` stands in for the value that the instruction writes to a register. */
export function execute(isa: Isa, instruction: Instruction, before: SpecState, place: Place, result?: Term): SpecStep {
  const { register, load, store, jump, exception, state } = instruction.effects;
  const { word, pc, inDelaySlot } = place;
  const given = new Map([
    [WORD, word],
    [PC, pc],
    [IN_DELAY_SLOT, inDelaySlot ? bv.TRUE : bv.FALSE],
  ]);
  const substitute = rewriter({
    variable: (variable) => given.get(variable) ?? before.state(variable.name),
    read: (memory, at) =>
      memory === 'MEM' ? before.MEM(dataIndex(isa, at)) : bv.mux(bv.eq(at, 0), bv.constant(32, 0), before.GPR(at)),
  });
  const raises = exception?.when ?? bv.FALSE;
  const value = (term: Term): Term => substitute(exception ? without(raises, term) : term);
  const ordinary = [load, store].flatMap((access) =>
    access && isa.devices.length > 0 ? [bv.implies(access.enable, within(access.address, isa.data))] : [],
  );
  const registerWrite = register && {
    enable: value(bv.and(register.enable, bv.ne(register.index, 0))),
    target: value(register.index),
    value: result ?? value(register.value),
    pc,
  };
  const memoryWrite = store && {
    enable: value(store.enable),
    target: value(bv.slice(store.address, 31, 2)),
    value: value(store.value),
    pc,
  };
  return {
    defined: substitute(bv.all([definedWhen(isa, instruction), bv.not(raises), ...ordinary])),
    register: registerWrite,
    store: memoryWrite,
    jump: jump && { taken: value(jump.taken), target: value(jump.target), annuls: value(jump.annuls ?? bv.FALSE) },
    next: {
      GPR: written(before.GPR, registerWrite),
      MEM: written(before.MEM, memoryWrite, (at) => dataIndex(isa, at)),
      state: (name) => (state.has(name) ? value(state.get(name) as Term) : before.state(name)),
    },
  };
}
