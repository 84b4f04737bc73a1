/** Gives a CPU the start that a simulator gives it, where it would not run straight code without. */
import type { Cpu } from '../core/model/cpu.js';
import type { Stimulus, Trace } from '../core/model/execution.js';
import type { Engine } from '../engine/engine.js';
import { Runner } from '../engine/sim/runner.js';
import type { Isa } from '../isa/spec/isa.js';
import { visibilityOf } from '../trial/judge.js';
import { shapesOf } from '../trial/sketch.js';
import { withOtherIdles, withQuietIdle } from './idle-words.js';
import { withMemoriesSettled, withRegistersSettled } from './power-on.js';
import { PROBED, REACHED } from './probe-writer.js';
import { fingerprint, Prober } from './probes.js';
import { withSureWrites } from './sure-writes.js';

/** Enough to meet the one state among 16 or 32 from which a controller that has no reset never recovers. */
const POWER_ONS = 128;
const [MOST_POWER_ONS, IDLE_CYCLES] = [8192, 100_000];
const STIMULI = [
  ...Array.from({ length: POWER_ONS }, (_, i) => ({ unknowns: i + 1 })),
  ...[2, 3, 4, 5].map((resetAfter) => ({ resetAfter })),
];

interface Helped {
  cpu: Cpu;
  /** The state that had to be given a value at the start. */
  settled: string[];
  /** Writes whose enable or address is `x` had to be dropped. */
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

/** One power-on in a thousand may leave a word in an unreset pipeline that outlasts reset, and fuzzing would meet it. */
function idlesQuietly(prober: Prober): boolean {
  const words = [prober.isa.idle];
  const writesOf = ({ registers, memory }: Trace): number => registers.count + memory.count;
  const plain = prober.run(words);
  const [usual, tries] = [writesOf(plain), IDLE_CYCLES / (plain.steps + 1)];
  for (let unknowns = 1; unknowns <= Math.min(tries, MOST_POWER_ONS); unknowns++)
    if (writesOf(prober.run(words, { unknowns })) !== usual) return false;
  return true;
}

/** Whether straight code is right, and whether it does the same whatever is unknown and after a second reset. */
function tryStraight({ cpu, isa, engine }: Steady): { isRight: boolean; isFirm: boolean } {
  const prober = new Prober(isa, engine, visibilityOf(cpu));
  const marks = PROBED.slice(0, -1).map((register) => prober.set(register, register));
  const words = [...marks, isa.idle, isa.idle, prober.set(REACHED, 0x5a3), ...prober.shown([REACHED])];
  const isFirmOn = (program: number[], stimuli: Stimulus[]): boolean => {
    const plain = fingerprint(prober.run(program));
    return stimuli.every((stimulus) => fingerprint(prober.run(program, stimulus)) === plain);
  };
  // A controller of latches may let an idle word through with what they held at power-on.
  const isFirm =
    isFirmOn(words, STIMULI) && isFirmOn([isa.idle, ...words], STIMULI.slice(0, 4)) && idlesQuietly(prober);
  return { isRight: prober.agrees(words), isFirm };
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

function running(help: Helped, isa: Isa): Steady {
  return { ...help, isa, engine: new Runner({ cpu: help.cpu, isa }) };
}

/** The least help with which straight code is right and firm, or else the least that makes it firm, or else none. */
function started(plain: Steady): Steady {
  const { cpu, isa, engine } = plain;
  const own = tryStraight(plain);
  if (own.isRight && own.isFirm) return plain;
  const helps = [...helpsFor(cpu)];
  const [loader] = new Prober(isa, engine, visibilityOf(cpu)).working;
  const specs = [isa, ...withOtherIdles(isa, loader)];
  let firm: Steady | undefined = own.isFirm ? plain : undefined;
  for (const dropsWrites of [undefined, true]) {
    for (const spec of specs) {
      for (const help of [...(spec === isa ? [] : [plain]), ...helps]) {
        if (help.dropsWrites !== dropsWrites) continue;
        const helped = running(help, spec);
        const { isRight, isFirm } = tryStraight(helped);
        if (isRight && isFirm) return helped;
        if (isFirm && spec === isa) firm ??= helped;
      }
    }
  }
  return firm ? { ...firm, isBroken: true } : { ...plain, isShaky: true, isBroken: !own.isRight };
}

/** A controller may say "write nothing" with an `x`, for some instructions alone. */
function withoutUnsureWrites(unsure: Steady): Steady {
  const cpu = withSureWrites(unsure.cpu);
  if (cpu === unsure.cpu) return unsure;
  const sure = running({ ...unsure, cpu, dropsWrites: true }, unsure.isa);
  const [before, after] = [unsure, sure].map(({ isa, engine }) => new Prober(isa, engine, visibilityOf(cpu)));
  return shapesOf(unsure.isa).all.some((shape) => after.isFirm(shape) && !before.isFirm(shape)) ? sure : unsure;
}

/** What no help mends is left for the checks to report. */
export function steady(cpu: Cpu, isa: Isa, mayHelp: boolean): Steady {
  const plain = running({ cpu, settled: [] }, isa);
  if (!mayHelp) return plain;
  const helped = withoutUnsureWrites(started(plain));
  const quiet = withQuietIdle(new Prober(helped.isa, helped.engine, visibilityOf(helped.cpu)));
  return quiet === helped.isa ? helped : running(helped, quiet);
}
