/** One clock of a single-cycle CPU, from any state, beside one step of the spec. */

import * as bv from '../../../core/model/build.js';
import { anyState, frame, type State, valueIn, withState } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { substitute } from '../../../core/model/walk.js';
import type { Places } from '../../../discover/places.js';
import type { Design } from '../../../isa/design/design.js';
import { definedWhen } from '../../../isa/spec/defined.js';
import { WORD } from '../../../isa/spec/encoding.js';
import type { Instruction, Isa } from '../../../isa/spec/isa.js';
import { agrees, inject, OWN, type Pairing, pairings } from '../state/places.js';
import { inputsOf, isSameWrite, mapWrite, portsOf, type Streams } from '../state/ports.js';
import * as spec from '../state/spec.js';
import type { Subject } from '../subject.js';

/** The design's side. Its state holds the spec's variables, and the word at its PC is the variable `word`. */
export interface Clock {
  before: State;
  after: State;
  /** The address of the instruction, and that of the next. */
  pc: Term;
  nextPc: Term;
  /** The slot that is fetched next. */
  nextFetch: Term;
  ports: Streams;
  /** The program is not overwritten. */
  keepsRom: Term;
  /** A term over the model's names, as it stands in this clock. */
  value(term: Term): Term;
}

export function clockOf({ cpu, isa }: Design, places: Places, counter: Term): Clock {
  const { model, rom } = cpu;
  const injected = inject(isa, places, spec.anySpecState(isa), anyState(model, OWN));
  const pc = valueIn(injected, counter);
  const fetched = (address: Term): Term => {
    const own = bv.add(bv.resize(spec.slotOf(isa, pc), address.width), rom.offset);
    return bv.mux(bv.eq(address, own), WORD, injected.memory(rom.memory)(address));
  };
  const before = withState(injected, new Map(), new Map([[rom.memory, fetched]]));
  const { value, next: after } = frame(model, before, inputsOf(cpu, ''));
  const { registers, memory } = portsOf(cpu);
  const anySlot = bv.variable('any slot', 32);
  const anyAddress = bv.add(bv.resize(anySlot, model.memories.get(rom.memory)?.addressWidth ?? 1), rom.offset);
  const [old, kept] = [before, after].map((state) => state.memory(rom.memory)(anyAddress));
  return {
    before,
    after,
    value,
    pc,
    nextPc: valueIn(after, counter),
    nextFetch: frame(model, after, inputsOf(cpu, 'next ')).value(cpu.fetch),
    ports: {
      registers: registers.map((port) => mapWrite(port, value)),
      memory: memory.map((port) => mapWrite(port, value)),
    },
    keepsRom: bv.implies(bv.ult(anySlot, isa.text.words), bv.eq(old, kept)),
  };
}

/** An instruction's word, with a variable for each operand. */
export function anyWordOf(instruction: Instruction): Term {
  const operands = instruction.operands.map(({ field }) => bv.variable(`field ${field.name}`, field.width));
  return spec.encodeTerms(instruction, operands);
}

export interface Expectation {
  step: spec.SpecStep;
  nextPc: Term;
  /** The program goes on, so that the next state matters. */
  continues: Term;
}

export function expect(isa: Isa, instruction: Instruction, word: Term, pc: Term, result?: Term): Expectation {
  const step = spec.execute(isa, instruction, spec.anySpecState(isa), { word, pc, inDelaySlot: false }, result);
  const nextPc = step.jump ? bv.mux(step.jump.taken, step.jump.target, bv.add(pc, 4)) : bv.add(pc, 4);
  return { step, nextPc, continues: spec.isInText(isa, nextPc) };
}

/** The ports make the expected write once, or none if none is expected. */
function writesAsExpected(ports: readonly spec.WriteTerms[], expected: spec.WriteTerms | undefined): Term {
  const enables = ports.map(({ enable }) => enable);
  const twice = enables.map((enable, i) => bv.and(enable, bv.any(enables.slice(0, i))));
  const right = ports.map((port) => bv.implies(port.enable, expected ? isSameWrite(port, expected) : bv.FALSE));
  return bv.all([bv.eq(bv.any(enables), expected?.enable ?? bv.FALSE), bv.not(bv.any(twice)), ...right]);
}

/** The next state beside the spec's. A register that the spec has made unpredictable may hold anything. */
export function nextPairings(subject: Subject, places: Places, clock: Clock, next: spec.SpecState): Pairing[] {
  const { isa, cpu } = subject.design;
  const values = new Map([...isa.state.keys()].map((name) => [name, next.state(name)]));
  return pairings(isa, cpu.model, places, next, clock.after).map((pairing) => {
    const reader = pairing.state === undefined ? undefined : subject.idioms.readerOf(pairing.state);
    return reader ? { ...pairing, applies: substitute(definedWhen(isa, reader.instruction), values) } : pairing;
  });
}

/** The design does in this clock just what the spec does. */
export function behavesAsExpected(clock: Clock, { step, nextPc, continues }: Expectation, state: Pairing[]): Term {
  const { registers, memory } = clock.ports;
  return bv.all([
    registers.length > 0 ? writesAsExpected(registers, step.register) : bv.TRUE,
    memory.length > 0 ? writesAsExpected(memory, step.store) : bv.TRUE,
    bv.implies(continues, bv.eq(clock.nextPc, nextPc)),
    clock.keepsRom,
    ...state.map(agrees),
  ]);
}
