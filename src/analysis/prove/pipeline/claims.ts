/** What it means for a passage through the pipeline to be a given step of the spec. */

import { all, and, any, eq, FALSE, implies, mux, not, slice, TRUE, ult, variable } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { dataIndex, dataIndexWidth } from '../../../isa/spec/data.js';
import { within } from '../../../isa/spec/defined.js';
import type { Isa } from '../../../isa/spec/isa.js';
import { isSameWrite } from '../state/ports.js';
import type { WriteTerms } from '../state/spec.js';
import { byteAddress, type Step } from './step.js';
import type { Place, Tracked } from './tracked.js';
import type { Passage } from './view.js';

/** By what each speaks of, as in "the register write". */
export type Claims = Map<string, Term>;

export const ANY_REGISTER: Term = variable('any register', 5);

export function anyWord(isa: Isa): Term {
  return variable('any word', dataIndexWidth(isa));
}

export function isSamePlace(a: Place, b: Place): Term {
  return all([eq(a.pc, b.pc), eq(a.following, b.following), eq(a.inSlot, b.inSlot)]);
}

function writesAsExpected(observed: WriteTerms, expected: WriteTerms | undefined): Term {
  if (!expected) return not(observed.enable);
  return and(eq(observed.enable, expected.enable), implies(expected.enable, isSameWrite(observed, expected)));
}

function memoryClaims(isa: Isa, { before, after, store: observed }: Passage, { store }: Step): [string, Term][] {
  const inData = (write: WriteTerms): Term => and(write.enable, within(byteAddress(write.target), isa.data));
  const atDevice = any(isa.devices.map((device) => within(byteAddress(observed.target), device)));
  const expected = store && { ...store, enable: inData(store) };
  const index = anyWord(isa);
  const hit = expected ? and(expected.enable, eq(dataIndex(isa, expected.target), index)) : FALSE;
  const word = expected ? mux(hit, expected.value, before.MEM(index)) : before.MEM(index);
  return [
    ['the store', writesAsExpected({ ...observed, enable: and(observed.enable, not(atDevice)) }, expected)],
    ['data memory', implies(isInData(isa, index), eq(after.MEM(index), word))],
  ];
}

function isInData({ data }: Isa, index: Term): Term {
  return data.words < 2 ** index.width ? ult(index, data.words) : TRUE;
}

/** Devices are outside the spec's state, so it is only claimed that they are asked what the spec asks them. */
function deviceClaims(
  { design, pipeline: { bus } }: Tracked,
  { before, atCommit }: Passage,
  step: Step,
): [string, Term][] {
  const { isa, cpu } = design;
  const { load, store } = step;
  const claims: [string, Term][] = [];
  if (bus) {
    const address = atCommit(slice(bus.address, 31, 2));
    const whole = store?.bytes === 4 ? eq(atCommit(bus.value), store.value) : TRUE;
    const writes = store ? implies(store.enable, and(eq(address, store.target), whole)) : TRUE;
    const reads = load ? implies(load.enable, eq(address, slice(load.address, 31, 2))) : TRUE;
    claims.push(['the bus', all([eq(atCommit(bus.write), store?.enable ?? FALSE), writes, reads])]);
  }
  if (cpu.interrupt && isa.exceptions) {
    const { pc, acknowledge } = cpu.interrupt;
    const sources = isa.devices.filter(({ kind }) => kind === 'external');
    const drops = store
      ? and(store.enable, any(sources.map((each) => within(byteAddress(store.target), each))))
      : FALSE;
    claims.push(['the macroscopic PC', eq(atCommit(pc), before.place.pc)]);
    if (acknowledge) claims.push(['the acknowledgement of the interrupt', eq(atCommit(acknowledge), drops)]);
  }
  return claims;
}

export function claimsOf(tracked: Tracked, passage: Passage, step: Step): Claims {
  const { isa } = tracked.design;
  const { before, after } = passage;
  const { register } = step;
  const old = before.GPR(ANY_REGISTER);
  const kept = register ? mux(and(register.enable, eq(register.target, ANY_REGISTER)), register.value, old) : old;
  const state = [...after.state].flatMap(([name, observed]): [string, Term][] => {
    const allowed = step.state.get(name) ?? [before.state.get(name) as Term];
    return name === isa.exceptions?.lines ? [] : [[name, any(allowed.map((value) => eq(observed, value)))]];
  });
  return new Map([
    ['the register write', writesAsExpected(passage.register, register)],
    ['the register file', eq(after.GPR(ANY_REGISTER), kept)],
    ...memoryClaims(isa, passage, step),
    ['the next PC', isSamePlace(after.place, step.place)],
    ...state,
    ...deviceClaims(tracked, passage, step),
  ]);
}
