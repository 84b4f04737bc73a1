/** Starts that a program can surely reach: an idle pipeline with any contents, at any address, and a few words more. */
import {
  add,
  all,
  and,
  any,
  concat,
  constant,
  FALSE,
  implies,
  not,
  or,
  resize,
  slice,
  TRUE,
  variable,
} from '../../../core/model/build.js';
import { anyState, type State, withState } from '../../../core/model/frame.js';
import type { Term } from '../../../core/model/term.js';
import { variablesOf } from '../../../core/model/walk.js';
import { registerOf } from '../../../discover/pipeline/circuit.js';
import type { Kept } from '../../../discover/pipeline/flow.js';
import { type Idling, registersOf } from '../../../discover/pipeline/idle.js';
import { placesOf } from '../../../discover/state.js';
import { definedWhen, within } from '../../../isa/spec/defined.js';
import { replaceBits } from '../../../isa/spec/lanes.js';
import { inject, OWN } from '../state/places.js';
import { anySpecState, isInText } from '../state/spec.js';
import type { Start } from './start.js';
import { readerOf } from './step.js';
import { FILLED, HELD_PC, HELD_WORD, type Tracked } from './tracked.js';
import { viewOf } from './view.js';
import { cycles, Window } from './window.js';
import { is, isBadFetch, isReserved } from './words.js';

/** How many words further on than after its idling the pipeline is. */
const SHIFT = variable('shift', 30);

/** The registers of the spec that belong to exceptions, and that a program can set. */
export function controlState({ design: { isa }, state }: Tracked): string[] {
  const isWritten = (name: string): boolean => isa.instructions.some(({ effects }) => effects.state.has(name));
  return [...state.keys()].filter((name) => !isa.state.get(name)?.mdu && isWritten(name));
}

/** Its contents are the spec's variables, which a scene knows how to set up. */
export function anyIdleState(tracked: Tracked, idle: Idling): State {
  const { design, model } = tracked;
  const { isa, cpu } = design;
  const registers = new Map<string, Term>();
  for (const { name, width } of registersOf(model)) {
    const [now, next] = [idle.state, idle.next].map((state) => state.register(name));
    const counts = next.value - now.value === 4n ? concat(SHIFT, constant(2, 0)) : undefined;
    const step =
      counts ?? (variablesOf([tracked.fetchPc]).some((used) => used.name === name) && next !== now ? SHIFT : undefined);
    if (step) registers.set(name, add(resize(step, width), now));
  }
  for (const name of controlState(tracked)) {
    const { value } = tracked.state.get(name) as Kept;
    const part = value.op === 'concat' ? value.args[0] : value;
    const register = registerOf(part);
    if (!model.registers.has(register.name)) continue;
    const contents = slice(variable(name, value.width), value.width - 1, value.width - part.width);
    registers.set(
      register.name,
      replaceBits(registers.get(register.name) ?? idle.state.register(register.name), part.low, contents),
    );
  }
  const roms = [cpu.rom, cpu.handlerRom ?? cpu.rom].map(
    ({ memory }) => [memory, anyState(model, OWN).memory(memory)] as const,
  );
  const places = placesOf(design);
  const cells = places.cells.filter(({ location }) => 'array' in location || isa.state.get(location.state)?.mdu);
  return inject(isa, { ...places, cells }, anySpecState(isa), withState(idle.state, registers, new Map(roms)));
}

/** What the first stage holds in this cycle, if anything, is defined and touches no device. */
function isDefined(window: Window, cycle: number, mayTrap: boolean): Term {
  const { design } = window.tracked;
  const { isa } = design;
  const [word, pc] = [HELD_WORD, HELD_PC].map((ghost) => window.at(cycle, ghost));
  const value = readerOf(isa, viewOf(window, cycle), word);
  const cases = isa.instructions.map((instruction) => {
    const { load, store, exception } = instruction.effects;
    const accesses = [load ?? [], store ?? []]
      .flat()
      .map(({ enable, address }) => implies(enable, within(address, isa.data)));
    const calm = mayTrap ? [] : [not(exception?.when ?? FALSE), ...accesses];
    return and(is(isa, instruction, word), value(all([definedWhen(isa, instruction), ...calm])));
  });
  const traps = mayTrap ? or(isBadFetch(isa, pc), and(isInText(isa, pc), isReserved(design, word))) : FALSE;
  return implies(window.at(cycle, FILLED), or(and(isInText(isa, pc), any(cases)), traps));
}

export interface Approach {
  start: Start;
  /** It begins `length` cycles before the start. */
  window: Window;
  length: number;
}

/** The first word that is not idle enters the first stage `length - 1` cycles before the start. */
export function approach(tracked: Tracked, idle: State, length: number): Approach {
  const window = new Window(tracked, idle, { first: -length });
  const defined = cycles(length + 1).map((cycle) => isDefined(window, cycle, cycle === length));
  const start: Start = { tracked, state: window.state(length), invariants: TRUE, history: defined, loose: 'nothing' };
  return { start, window, length };
}
