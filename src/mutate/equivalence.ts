/**
 * Proves that a mutant shows the same as its original in every cycle of every run, although values that nobody reads
 * may differ. Suppose that one cycle of the mutant, in place of one of the original, changes nothing that can be seen
 * and has left no trace in the state some cycles later. Then a run of the mutant turns into one of the original, a
 * cycle at a time from its end, and shows the same all along.
 */
import type { Design } from '../design/design.js';
import { matches } from '../isa/encoding.js';
import { all, any, constant, eq, implies, mux, not, TRUE, variable } from '../model/build.js';
import type { Cpu } from '../model/cpu.js';
import { anyState, type Frame, frame, powerOnState, type State, withState } from '../model/frame.js';
import type { Model } from '../model/model.js';
import type { Term } from '../model/term.js';
import { type ProofBudget, solveWithin } from '../prove/obligation.js';
import { portsOf } from '../prove/state/ports.js';

/** How many cycles of the mutant lead up to the one in question, and how many of the original follow it. */
const WINDOWS = [
  { before: 0, after: 0 },
  { before: 0, after: 4 },
  { before: 4, after: 4 },
];

/** All that a check can see in a cycle. What a port carries while it is off does not count. */
function shown(cpu: Cpu): Term[] {
  const writes = Object.values(portsOf(cpu)).flat();
  const parts = writes.flatMap(({ enable, target, value, pc = enable }) =>
    [enable, target, value, pc].map((part) => mux(enable, part, constant(part.width, 0))),
  );
  return [cpu.fetch, cpu.interrupt?.pc ?? TRUE, cpu.interrupt?.acknowledge ?? TRUE, ...parts];
}

function sameState(model: Model, a: State, b: State): Term[] {
  const registers = [...model.registers.keys()].map((name) => eq(a.register(name), b.register(name)));
  const memories = [...model.memories].map(([name, { addressWidth }]) => {
    const address = variable(`any address of ${name}`, addressWidth);
    return eq(a.memory(name)(address), b.memory(name)(address));
  });
  return [...registers, ...memories];
}

/** What would break the argument in one window, given that programs hold only the profile's instructions. */
function counterexample(
  original: Design,
  mutant: Model,
  start: 'any' | 'power-on',
  before: number,
  after: number,
): Term[] {
  const { cpu, isa } = original;
  const { model, rom, reset } = cpu;
  const words = new Set<Term>();
  const program = (address: Term): Term => {
    const word = anyState(model).memory(rom.memory)(address);
    words.add(word);
    return word;
  };
  const step = (stepped: Model, state: State, cycle: number): Frame =>
    frame(stepped, state, (input) => {
      if (start === 'power-on' && cycle === 0 && input.name === reset?.input) return TRUE;
      return model.inputs.get(input.name)?.kind === 'port' ? variable(`${input.name} in ${cycle}`, input.width) : input;
    });

  let state = withState(
    start === 'any' ? anyState(model) : powerOnState(model),
    new Map(),
    new Map([[rom.memory, program]]),
  );
  for (let cycle = 0; cycle < before; cycle++) state = step(mutant, state, cycle).next;
  let frames = [step(model, state, before), step(mutant, state, before)];
  const claims: Term[] = [];
  for (let cycle = before; cycle <= before + after; cycle++) {
    if (cycle > before) frames = frames.map(({ next }) => step(model, next, cycle));
    const [a, b] = frames;
    const running = reset ? not(a.value(variable(reset.input, 1))) : TRUE;
    claims.push(implies(running, all(shown(cpu).map((term) => eq(a.value(term), b.value(term))))));
  }
  claims.push(...sameState(model, frames[0].next, frames[1].next));
  const holdsOnlyCode = !isa.exceptions && rom.memory !== cpu.ram?.memory;
  const legal = holdsOnlyCode ? [...words].map((word) => any(isa.instructions.map((each) => matches(each, word)))) : [];
  return [...legal, not(all(claims))];
}

/** `windows` limits the effort; the first alone is nearly free. */
export async function provedEquivalent(
  original: Design,
  mutant: Design,
  budget: ProofBudget,
  windows = WINDOWS.length,
): Promise<boolean> {
  const holds = async (start: 'any' | 'power-on', before: number, after: number): Promise<boolean> => {
    const { status } = await solveWithin(counterexample(original, mutant.cpu.model, start, before, after), budget);
    return status === 'unsat';
  };
  for (const { before, after } of WINDOWS.slice(0, windows)) {
    let proved = await holds('any', before, after);
    // The first cycles of a run have fewer before them.
    for (let early = 0; proved && early < before; early++) proved = await holds('power-on', early, after);
    if (proved) return true;
  }
  return false;
}
