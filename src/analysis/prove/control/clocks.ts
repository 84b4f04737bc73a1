/** Single instructions in a single-cycle design, for the checks that ask what the controller makes the datapath do. */

import { concat, constant, mux } from '../../../core/model/build.js';
import type { Cpu } from '../../../core/model/cpu.js';
import { rewire } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import { variablesOf } from '../../../core/model/walk.js';
import type { Finding } from '../../../core/result/finding.js';
import { fuzzerFor } from '../../../discover/rig.js';
import type { Design } from '../../../isa/design/design.js';
import type { Instruction } from '../../../isa/spec/isa.js';
import { confirm } from '../../explain/diagnose.js';
import type { ProofBudget } from '../obligation.js';
import { instructionGoals } from '../single-cycle/prove.js';
import { portsOf } from '../state/ports.js';

/** One clock of one instruction, from any legal state and for any field values. Its terms are free of wires. */
export interface InstructionClock {
  assumptions: Term[];
  /** The design does what the spec says. */
  isRight: Term;
  /** All that a program can tell of the clock. */
  effects: Term;
  /** A term over the model's names, as it stands in this clock. */
  value(term: Term): Term;
  /** A replayed and shrunk program in which this clock goes wrong while `condition` holds. */
  findProgram(condition: Term): Promise<Finding | undefined>;
}

export type Clocks = (instruction: Instruction) => InstructionClock;

/** The writes, the next PC and the next values of registers such as HI, side by side. */
function effectsOf(cpu: Cpu): Term {
  const { model, architecture } = cpu;
  const { registers, memory } = portsOf(cpu);
  const writes = [...registers, ...memory].map(({ enable, target, value }) => {
    return concat(enable, mux(enable, concat(target, value), constant(target.width + value.width, 0)));
  });
  const counters = variablesOf(architecture ? [architecture.pc] : []).map(({ name }) => name);
  const visible = [...counters, ...(architecture?.state.values() ?? [])];
  return concat(...writes, ...visible.flatMap((name) => model.registers.get(name)?.next ?? []));
}

/** Undefined for a design that takes more than a clock for an instruction. `wires` replace the design's own. */
export async function clocksOf(
  design: Design,
  budget: ProofBudget,
  wires: [string, Term][] = [],
): Promise<Clocks | undefined> {
  let confirmed: Finding | undefined;
  const rewired = { ...design, cpu: { ...design.cpu, model: rewire(design.cpu.model, wires) } };
  const goalOf = await instructionGoals(rewired, budget, (test) => {
    confirmed = confirm(fuzzerFor(design), test);
    return confirmed !== undefined;
  });
  if (!goalOf) return undefined;
  const effects = effectsOf(design.cpu);
  // The searches share `confirmed`, so they take turns.
  let turn: Promise<Finding | undefined> = Promise.resolve(undefined);
  return (instruction) => {
    const { obligation, value, witness } = goalOf(instruction);
    const findProgram = (condition: Term): Promise<Finding | undefined> => {
      turn = turn.then(async () => ((await witness([condition])) ? confirmed : undefined));
      return turn;
    };
    return {
      assumptions: obligation.assumptions,
      isRight: obligation.claim,
      effects: value(effects),
      value,
      findProgram,
    };
  };
}
