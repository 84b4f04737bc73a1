/** Gives a CPU the start that a simulator gives it, where it would not run straight code without. */
import type { Cpu } from '../core/model/cpu.js';
import type { Engine } from '../engine/engine.js';
import { Runner } from '../engine/sim/runner.js';
import type { Isa } from '../isa/spec/isa.js';
import { visibilityOf } from '../trial/judge.js';
import { withOtherIdles } from './idle-words.js';
import { withMemoriesSettled, withRegistersSettled, withSureWrites } from './power-on.js';
import { fingerprint, Prober } from './probes.js';

/** Enough to meet the one state among 16 or 32 from which a controller that has no reset never recovers. */
const POWER_ONS = 128;
const STIMULI = [
  ...Array.from({ length: POWER_ONS }, (_, i) => ({ unknowns: i + 1 })),
  ...[2, 3, 4, 5].map((resetAfter) => ({ resetAfter })),
];

interface Helped {
  cpu: Cpu;
  /** The state that had to be given a value at the start. */
  settled: string[];
  /** Writes whose enable is `x` had to be dropped. */
  dropsWrites?: boolean;
}

export interface Steady extends Helped {
  /** Its idle word is one that the CPU has. */
  isa: Isa;
  engine: Engine;
  /** With all help, what straight code does still depends on what is unknown. */
  isShaky?: boolean;
  /** With all help, straight code is wrong, so nothing else can be expected to work. */
  isBroken?: boolean;
}

/** Whether straight code is right, and whether it does the same whatever is unknown and after a second reset. */
function tryStraight({ cpu, isa, engine }: Steady): { isRight: boolean; isFirm: boolean } {
  const prober = new Prober(isa, engine, visibilityOf(cpu));
  const marks = [1, 2, 3, 4].map((register) => prober.set(register, register));
  const words = [...marks, isa.idle, isa.idle, prober.set(5, 0x5a3), ...prober.shown([5])];
  const plain = fingerprint(prober.run(words));
  const isFirm = STIMULI.every((stimulus) => fingerprint(prober.run(words, stimulus)) === plain);
  return { isRight: prober.agrees(words), isFirm };
}

function isSteady(running: Steady): boolean {
  const { isRight, isFirm } = tryStraight(running);
  return isRight && isFirm;
}

/** The least first. */
function* helpsFor(cpu: Cpu): Iterable<Helped> {
  const registers = withRegistersSettled(cpu);
  const memories = withMemoriesSettled(cpu);
  const both = {
    circuit: withMemoriesSettled(registers.circuit).circuit,
    settled: [...registers.settled, ...memories.settled],
  };
  const helps = [registers, memories, both].map(({ circuit, settled }) => ({ cpu: circuit, settled }));
  yield* helps.filter(({ settled }) => settled.length > 0);
  for (const help of [{ cpu, settled: [] }, helps[2]])
    yield { ...help, cpu: withSureWrites(help.cpu), dropsWrites: true };
}

/** The least help with which the CPU runs steadily. If none is enough, it gets none, and the checks will say what is wrong. */
export function steady(cpu: Cpu, isa: Isa, mayHelp: boolean): Steady {
  const onto = (help: Helped, spec: Isa): Steady => ({
    ...help,
    isa: spec,
    engine: new Runner({ cpu: help.cpu, isa: spec }),
  });
  const plain = onto({ cpu, settled: [] }, isa);
  if (!mayHelp || isSteady(plain)) return plain;
  const helps = [...helpsFor(cpu)];
  const [loader] = new Prober(isa, plain.engine, visibilityOf(cpu)).loaders;
  const specs = [isa, ...withOtherIdles(isa, loader)];
  for (const dropsWrites of [undefined, true]) {
    for (const spec of specs) {
      for (const help of [...(spec === isa ? [] : [plain]), ...helps]) {
        const helped = help.dropsWrites === dropsWrites && onto(help, spec);
        if (helped && isSteady(helped)) return helped;
      }
    }
  }
  const { isRight, isFirm } = tryStraight(plain);
  return { ...plain, isShaky: !isFirm, isBroken: !isRight };
}
