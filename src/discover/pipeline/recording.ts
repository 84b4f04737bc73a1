/** Runs random programs on a design and on the golden model, and keeps what both did. */
import type { TestCase } from '../../core/model/execution.js';
import { STREAMS, WRITE_SIZE, type WriteLog } from '../../core/model/execution.js';
import type { Term } from '../../core/model/term.js';
import { evaluator } from '../../core/model/walk.js';
import type { Golden } from '../../engine/golden/golden.js';
import { Runner } from '../../engine/sim/runner.js';
import type { Design } from '../../isa/design/design.js';
import { PC, WORD } from '../../isa/spec/encoding.js';
import type { Instruction } from '../../isa/spec/isa.js';
import { firstDifference } from '../../trial/compare.js';
import { cycleLimit, visibilityOf } from '../../trial/judge.js';
import { fuzzerFor } from '../rig.js';

/** One step of the golden model. */
export interface Executed {
  pc: number;
  word: number;
  /** Absent if it trapped. */
  instruction?: Instruction;
  jumps: boolean;
  /** As they were before it. */
  registers: Uint32Array;
  state: Map<string, number>;
  /** The cycles in which the design made its writes. */
  wrote: { registers?: number; memory?: number };
}

export interface Recording {
  /** Empty if the golden model alone does not explain the run, as it cannot one with an interrupt. */
  steps: Executed[];
  cycles: number;
  /** The value of a watched term. */
  at(cycle: number, term: Term): number;
}

const PROGRAMS = 60;
const MOST_STEPS = 600;

function execute(golden: Golden): Executed | undefined {
  const { isa, pc, entries } = golden;
  const word = golden.wordAt(pc) ?? 0;
  const registers = golden.registers.slice();
  const state = new Map([...isa.state.keys()].map((name) => [name, golden.state(name)[0]]));
  if (!golden.step()) return undefined;
  const instruction = golden.entries > entries ? undefined : isa.instructions[golden.numberOf(word)];
  const taken = instruction?.effects.jump?.taken;
  const value = evaluator({
    variable: (name) => BigInt(name === WORD.name ? word : name === PC.name ? pc : (state.get(name) ?? 0)),
    read: (_, index) => BigInt(registers[Number(index)] ?? 0),
  });
  return { pc, word, instruction, jumps: taken !== undefined && value(taken) === 1n, registers, state, wrote: {} };
}

function stepsOf(design: Design, runner: Runner, { program }: TestCase): Executed[] {
  const { golden } = fuzzerFor(design);
  const visible = visibilityOf(design.cpu);
  const { steps: count, end } = golden.run(program, MOST_STEPS);
  if (end !== 'finished' || firstDifference(golden.trace, runner.trace, visible)) return [];
  golden.start(program);
  const steps = Array.from({ length: count }, () => execute(golden) as Executed);
  const timeOf = ({ entries }: WriteLog, index: number): number => entries[index * WRITE_SIZE + 3];
  for (const stream of STREAMS.filter((each) => visible[each])) {
    const [expected, observed] = [golden.trace[stream], runner.trace[stream]];
    for (let i = 0; i < expected.count; i++) steps[timeOf(expected, i)].wrote[stream] = timeOf(observed, i);
  }
  return steps;
}

export function record(design: Design, watched: Term[]): Recording[] {
  const columns = new Map([...new Set(watched)].map((term, column) => [term, column]));
  const runner = new Runner(design, [...columns.keys()]);
  // Most programs with exceptions also take interrupts.
  const tests = fuzzerFor(design).sample(1, design.isa.exceptions ? 3 * PROGRAMS : PROGRAMS);
  return tests.map(({ program, stimulus: { interrupts } }, i) => {
    const test = { program, stimulus: i % 8 === 1 ? { interrupts } : {} };
    runner.run(test, Math.min(cycleLimit(design.cpu, MOST_STEPS), 4 * MOST_STEPS));
    const cycles = runner.watched.count;
    const values = runner.watched.entries.slice(0, cycles * columns.size);
    return {
      steps: test.stimulus.interrupts?.length ? [] : stepsOf(design, runner, test),
      cycles,
      at: (cycle, term) => values[cycle * columns.size + (columns.get(term) as number)],
    };
  });
}
