/** What it means for the passage of an instruction or bubble through the pipeline to be a given step of the spec. */
import {
  all,
  and,
  any,
  eq,
  FALSE,
  firstOf,
  implies,
  mux,
  not,
  or,
  slice,
  TRUE,
  ult,
  variable,
} from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { lineKindOf } from '../../../discover/exceptions/line.js';
import { fuzzerFor } from '../../../discover/rig.js';
import { dataIndex, dataIndexWidth } from '../../../isa/spec/data.js';
import { within } from '../../../isa/spec/defined.js';
import type { Isa } from '../../../isa/spec/isa.js';
import { writesAsExpected } from '../state/ports.js';
import { keepsProgram } from '../state/program.js';
import type { WriteTerms } from '../state/spec.js';
import { byteAddress, type Step } from './step.js';
import { isDead, standsAt, type View, viewOf, writesIn } from './view.js';
import type { Window } from './window.js';

/** By what each speaks of, as in "the register write". */
export type Claims = Map<string, Term>;

export const ANY_REGISTER: Term = variable('any register', 5);

export function anyWord(isa: Isa): Term {
  return variable('any word', dataIndexWidth(isa));
}

export function isInData({ data }: Isa, index: Term): Term {
  return data.words < 2 ** index.width ? ult(index, data.words) : TRUE;
}

/** The ports are held to the spec, and the array to the ports, so that the solver works through the ALU only once. */
function told(ports: WriteTerms[], otherwise: Term): Term {
  return firstOf(
    ports.slice(1).map(({ enable, value }) => [enable, value]),
    ports[0]?.value ?? otherwise,
  );
}

function registerClaims(window: Window, before: View, after: View, { register, accepts }: Step): [string, Term][] {
  const ports = writesIn(window, 'registers', window.tracked.last);
  const old = before.GPR(ANY_REGISTER);
  const value = register && told(ports, after.GPR(register.target));
  const expected = register && value && { ...register, value };
  const kept = expected ? mux(and(expected.enable, eq(expected.target, ANY_REGISTER)), expected.value, old) : old;
  const isRight = expected
    ? implies(expected.enable, or(eq(expected.value, register.value), accepts?.(expected.value) ?? FALSE))
    : TRUE;
  return [
    ['the register write', and(isRight, ports.length > 0 ? writesAsExpected(ports, expected) : TRUE)],
    ['the register file', eq(after.GPR(ANY_REGISTER), kept)],
  ];
}

function memoryClaims(window: Window, before: View, after: View, { store }: Step): [string, Term][] {
  const { isa } = window.tracked.design;
  // Some designs trace stores to devices, and others do not.
  const ports = writesIn(window, 'memory', window.tracked.store).map((port) => {
    const atDevice = any(isa.devices.map((device) => within(byteAddress(port.target), device)));
    return { ...port, enable: and(port.enable, not(atDevice)) };
  });
  const expected = store && { ...store, enable: and(store.enable, within(byteAddress(store.target), isa.data)) };
  const index = anyWord(isa);
  const hit = expected ? and(expected.enable, eq(dataIndex(isa, expected.target), index)) : FALSE;
  const word = expected ? mux(hit, told(ports, expected.value), before.MEM(index)) : before.MEM(index);
  return [
    ['the store', ports.length > 0 ? writesAsExpected(ports, expected) : TRUE],
    ['data memory', implies(isInData(isa, index), eq(after.MEM(index), word))],
    ['the program', sparesProgram(window, window.tracked.store)],
  ];
}

export function sparesProgram(window: Window, cycle: number): Term {
  return keepsProgram(window.tracked.design, window.state(cycle), window.state(cycle + 1));
}

/** Devices are outside the spec's state, so it is only claimed that they are asked what the spec asks them. */
function deviceClaims(window: Window, before: View, { load, store, isTaken }: Step): [string, Term][] {
  const { design, bus, commit, running } = window.tracked;
  const { isa, cpu } = design;
  const at = (term: Term): Term => window.at(window.tracked.store, term);
  const claims: [string, Term][] = [];
  if (bus) {
    const address = at(slice(bus.address, 31, 2));
    const whole = store?.bytes === 4 ? eq(at(bus.value), store.value) : TRUE;
    const writes = store ? implies(store.enable, and(eq(address, store.target), whole)) : TRUE;
    const reads = load ? implies(load.enable, eq(address, slice(load.address, 31, 2))) : TRUE;
    claims.push(['the bus', all([eq(at(bus.write), store?.enable ?? FALSE), writes, reads])]);
  }
  if (!cpu.interrupt || !isa.exceptions) return claims;
  const { pc, acknowledge } = cpu.interrupt;
  const shown = window.at(commit, running(slice(pc, 31, 2)));
  claims.push(['the macroscopic PC', isTaken ? eq(shown, slice(before.front.pc, 31, 2)) : TRUE]);
  if (!acknowledge || lineKindOf(fuzzerFor(design)) !== 'stored') return claims;
  const sources = isa.devices.filter(({ kind }) => kind === 'external');
  const drops = store ? and(store.enable, any(sources.map((each) => within(byteAddress(store.target), each)))) : FALSE;
  const must = store?.bytes === 1 ? and(store.enable, any(sources.map(({ base }) => eq(store.address, base)))) : FALSE;
  const does = at(running(acknowledge));
  return [...claims, ['the acknowledgement of the interrupt', and(implies(does, drops), implies(must, does))]];
}

/** What a step leaves as it was in the multiply and divide unit is for `unitLemma`. */
export function claimsOf(window: Window, before: View, step: Step): Claims {
  const { design, facts } = window.tracked;
  const { isa } = design;
  const after = viewOf(window, 1);
  const isUnit = (name: string): boolean => isa.state.get(name)?.mdu === true;
  const state = [...after.state].flatMap(([name, observed]): [string, Term][] => {
    if (name === isa.exceptions?.lines || (isUnit(name) && !step.state.has(name))) return [];
    const isRight = step.state.get(name)?.(observed) ?? eq(observed, before.state.get(name) as Term);
    return [[name, isUnit(name) ? or(isRight, isDead(window, 1, name)) : isRight]];
  });
  return new Map([
    ...registerClaims(window, before, after, step),
    ...memoryClaims(window, before, after, step),
    ['the next PC', standsAt(isa, after.front, step.place)],
    ...state,
    ['the spare state', all(after.facts.filter((_, i) => !facts[i].of || step.state.has(facts[i].of)))],
    ...deviceClaims(window, before, step),
  ]);
}
