/** A design with knobs built in, so that thousands of experiments cost one compilation. */
import { constant, read, variable } from '../../core/model/build.js';
import type { TestCase, Trace } from '../../core/model/execution.js';
import type { Memory, Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { evaluator } from '../../core/model/walk.js';
import { exceptionRig } from '../../discover/exceptions/rig.js';
import { engineFor } from '../../engine/choose.js';
import type { Engine, ModelEngine } from '../../engine/engine.js';
import type { Design } from '../../isa/design/design.js';
import { Fuzzer, MAX_STEPS } from '../../trial/fuzzer.js';
import type { Judge, Mismatch } from '../../trial/judge.js';
import { Recording } from '../explain/recording.js';
import type { Work } from './work.js';

/** Values for the knobs by their names, in hexadecimal. With all at 0 the design is as it was. */
export type Setting = Record<string, string>;

export function withModel(design: Design, model: Model): Design {
  return { ...design, cpu: { ...design.cpu, model } };
}

export class Lab {
  /** The design's side of the last run. */
  trace?: Trace;
  private readonly judge: Judge;
  private readonly inner: ModelEngine;
  private readonly engine: Engine;
  private readonly idle: Setting;
  private setting: Setting;
  private maxCycles = Infinity;

  /** `knobs` are variables that `model` reads, and become its inputs. */
  constructor(
    design: Design,
    model: Model,
    knobs: readonly Term[],
    readonly work: Work,
  ) {
    for (const { name, width } of knobs) model.inputs.set(name, { width, kind: 'unknown' });
    this.idle = Object.fromEntries(knobs.map(({ name }) => [name, '0']));
    this.setting = this.idle;
    const rigged = withModel(design, model);
    const inner = engineFor(rigged) as ModelEngine;
    this.inner = inner;
    const engine: Engine = {
      abilities: { ...inner.abilities, model: false },
      get probe() {
        return inner.probe;
      },
      run: ({ program, stimulus }, maxCycles) => {
        const fixed = stimulus.fixed ? { ...stimulus.fixed, ...this.setting } : this.setting;
        this.trace = inner.run({ program, stimulus: { ...stimulus, fixed } }, Math.min(maxCycles, this.maxCycles));
        work.spent += work.priceOfRun(this.trace.steps);
        return this.trace;
      },
    };
    this.engine = engine;
    this.judge = new Fuzzer(rigged, { ...exceptionRig(rigged), engine }).judge;
  }

  /** The values of terms over `model` in each cycle of a run with the knobs at 0. No other run may come in between. */
  replay({ program, stimulus }: TestCase, model: Model): (term: Term, cycle: number) => bigint {
    const fixed = { ...stimulus.fixed, ...this.idle };
    const recording = new Recording(this.inner, { program, stimulus: { ...stimulus, fixed } });
    const evaluators: ((term: Term) => bigint)[] = [];
    return (term, cycle) => {
      evaluators[cycle] ??= evaluator(
        {
          variable: (name, width) => recording.value(variable(name, width), cycle),
          read: (name, address) => {
            const { addressWidth, width } = model.memories.get(name) as Memory;
            return recording.value(read(name, constant(addressWidth, address), width), cycle);
          },
        },
        ({ name }) => model.wires.get(name)?.value,
      );
      return evaluators[cycle](term);
    };
  }

  /** Runs any program with the knobs at `setting`, until the lab is next used. */
  engineAt(setting: Setting): Engine {
    this.setting = setting;
    this.maxCycles = Infinity;
    return this.engine;
  }

  /** `test` must be defined, and `setting` must give every knob. */
  run(test: TestCase, setting: Setting, maxCycles = Infinity): Mismatch | undefined {
    this.setting = setting;
    this.maxCycles = maxCycles;
    return this.judge.judge(test, MAX_STEPS);
  }
}
