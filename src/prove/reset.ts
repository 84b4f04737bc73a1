/** Reset leaves every register and word zero, wherever the profile says that programs may count on it. */
import { all } from '../model/build.js';
import type { Cpu } from '../model/cpu.js';
import type { Stimulus } from '../model/execution.js';
import { anyState, frame, powerOnState, type State } from '../model/frame.js';
import type { Term } from '../model/term.js';
import type { Proof } from '../result/result.js';
import { discharge } from './obligation.js';
import { agrees, disagreements, type Location, OWN, type Pairing, type Places, pairings } from './state/places.js';
import { inputsOf } from './state/ports.js';
import { zeroSpecState } from './state/spec.js';
import { backedBy, type Subject } from './subject.js';
import { stimuliFor } from './witness/witness.js';

/** Enough for any pipeline to finish a few instructions. */
const CYCLES_PER_WORD = 6;

function afterReset(cpu: Cpu, before: State): State {
  let state = before;
  for (let cycle = 0; cycle < (cpu.reset?.cycles ?? 0); cycle++) {
    state = frame(cpu.model, state, inputsOf(cpu, `reset ${cycle} `, true)).next;
  }
  return state;
}

/** The first state of a run. By default the ROM may hold anything. */
export function startState(cpu: Cpu, rom = anyState(cpu.model, OWN).memory(cpu.rom.memory)): State {
  const { register, memory } = powerOnState(cpu.model, OWN);
  return afterReset(cpu, { register, memory: (name) => (name === cpu.rom.memory ? rom : memory(name)) });
}

export interface ResetClaim {
  /** What must hold after reset besides the zeros. */
  ready(state: State): Term;
  /** The state in which a reset part way through a run is taken to come, and what is known of it. */
  running: State;
  assumptions: Term[];
  scope: string;
  bounded?: boolean;
}

async function proveFrom(subject: Subject, places: Places, reset: ResetClaim, midRun: boolean): Promise<Proof> {
  const { design, idioms, marks, budget } = subject;
  const { cpu, isa } = design;
  const state = midRun ? afterReset(cpu, reset.running) : startState(cpu);
  const isCleared = ({ array }: Pairing): boolean => (array === 'MEM' ? isa.startsZero.data : isa.startsZero.registers);
  const cleared = pairings(isa, cpu.model, places, zeroSpecState(isa), state).filter(isCleared);
  const claim = all([reset.ready(state), ...cleared.map(agrees)]);
  const { proof, counterexample } = await discharge(
    midRun
      ? { name: 'reset in mid-run', assumptions: reset.assumptions, claim, scope: reset.scope, bounded: reset.bounded }
      : { name: 'reset', assumptions: [], claim, scope: 'from power-on' },
    budget,
  );
  if (!counterexample) return proof;
  const missed: Location[] = [...disagreements(cleared, counterexample).slice(0, 3), { array: 'GPR', index: 0 }];
  const shown = [marks.arrived, ...missed.flatMap((location) => idioms.show(location) ?? [])];
  const words = [...shown, ...(midRun ? missed.flatMap((location) => idioms.set(location, 1) ?? []) : [])];
  // The write that reset misses may come before it, or in the same cycle.
  const cycles = Array.from({ length: words.length * CYCLES_PER_WORD }, (_, cycle) => cycle + 1);
  const resets = midRun ? cycles : [undefined];
  const stimuli = stimuliFor(subject, [claim], counterexample).flatMap((stimulus) =>
    resets.map((resetAfter): Stimulus => ({ ...stimulus, resetAfter })),
  );
  const confirmed = stimuli.some((stimulus) => subject.confirm({ program: { words }, stimulus }, proof.name));
  return backedBy(proof, confirmed);
}

export function proveReset(subject: Subject, places: Places, reset: ResetClaim): Promise<Proof[]> {
  const cases = subject.design.cpu.reset ? [false, true] : [false];
  return Promise.all(cases.map((midRun) => proveFrom(subject, places, reset, midRun)));
}
