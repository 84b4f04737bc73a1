import fc from 'fast-check';
import type { TestCase } from '../core/model/execution.js';
import type { Ration } from '../core/result/ration.js';
import { engineFor } from '../engine/choose.js';
import type { Engine, ModelEngine } from '../engine/engine.js';
import { runsModel } from '../engine/engine.js';
import { Golden } from '../engine/golden/golden.js';
import type { Design } from '../isa/design/design.js';
import type { Isa } from '../isa/spec/isa.js';
import { TestCases } from './arbitrary.js';
import { Constants } from './constants.js';
import type { Avoidance } from './generate/avoidance.js';
import type { GeneratorOptions } from './generate/generator.js';
import { Generator, type Source } from './generate/generator.js';
import type { PackedCase } from './generate/packed.js';
import { shelved } from './generate/shelf.js';
import { capacityOf, type Judge, type Mismatch, TraceJudge } from './judge.js';
import { Shapes } from './shape.js';

/** The longest run of a test case that did not come from the generator. */
export const MAX_STEPS = 200_000;

/** A kept batch is made whole, even if its first program fails. */
const MAX_KEPT_RUNS = 250;

/** Parts to use instead of the usual ones. */
export interface Rig {
  engine?: Engine;
  judge?(fuzzer: Fuzzer): Judge;
  source?(fuzzer: Fuzzer, avoid: Avoidance, ordinary: Source): Source;
}

export interface Searched {
  programs: number;
  instructions: number;
  cycles: number;
  /** The first program that failed, not yet shrunk. */
  failure?: TestCase;
}

/** Mutants share their original's spec, and compiling its golden model would be half the cost of each. */
const goldens = new WeakMap<Isa, Golden>();

/** Searches one design for failing programs, and shrinks them, on this thread. */
export class Fuzzer {
  readonly shapes: Shapes;
  readonly constants: Constants;
  readonly golden: Golden;
  readonly engine: Engine;
  /** The engine, if it can be looked into. */
  readonly runner?: ModelEngine;
  readonly judge: Judge;
  private sourceFor?: { avoid: string; source: Source };

  constructor(
    readonly design: Design,
    private readonly rig: Rig = {},
  ) {
    this.shapes = new Shapes(design.isa);
    this.constants = new Constants(this.shapes.all);
    this.golden = goldens.get(design.isa) ?? new Golden(design.isa);
    goldens.set(design.isa, this.golden);
    this.engine = rig.engine ?? engineFor(design);
    if (runsModel(this.engine)) this.runner = this.engine;
    this.judge = rig.judge?.(this) ?? new TraceJudge(design, this.golden, this.engine);
  }

  /** Tries up to `runs` random programs, stopping at the first that fails. */
  search(seed: number, runs: number, avoid: Avoidance = {}): Searched {
    const { judge } = this;
    const source = this.source(avoid);
    const { instructions, cycles } = judge.work;
    const passes = (test: TestCase): boolean => !judge.judge(test, MAX_STEPS, source.expected);
    const kept = this.kept(seed, runs, avoid);
    const room = kept && new Uint32Array(Math.max(0, ...kept.map(({ length }) => length)));
    const failed = kept?.findIndex((each) => judge.judge(each.unpack(room), MAX_STEPS, each.expected)) ?? -1;
    const { numRuns, failure } = kept
      ? { numRuns: failed < 0 ? runs : failed + 1, failure: kept[failed]?.unpack() }
      : this.test(source, MAX_STEPS, passes, { seed, numRuns: runs, endOnFailure: true });
    const { work } = judge;
    return { programs: numRuns, instructions: work.instructions - instructions, cycles: work.cycles - cycles, failure };
  }

  /** The programs that `search` tries with this seed. */
  sample(seed: number, runs: number, avoid: Avoidance = {}): TestCase[] {
    return fc.sample(this.cases(this.source(avoid), MAX_STEPS), { seed, numRuns: runs });
  }

  /** The shrunk failure, if `test` is defined and the design gets it wrong. `keeps` holds it to one bug among several.
   * Once a `ration` is spent, it gets no smaller. */
  minimise(
    test: TestCase,
    keeps?: (candidate: TestCase) => boolean,
    ration?: Ration,
  ): { test: TestCase; mismatch: Mismatch } | undefined {
    const first = this.judge.judge(test, MAX_STEPS);
    if (!first) return undefined;
    const limit = first.steps + 64;
    const minimal = this.shrink(test, limit, (candidate) => {
      if (ration?.isSpent) return false;
      const mismatch = this.judge.judge(candidate, limit);
      // Otherwise shrinking could turn a program that ends into one that does not.
      return mismatch !== undefined && (first.idles || !mismatch.idles) && (keeps?.(candidate) ?? true);
    });
    return { test: minimal, mismatch: this.judge.judge(minimal, limit) as Mismatch };
  }

  /** A test case that still `fails`, and that no single edit makes smaller. */
  shrink(test: TestCase, maxSteps: number, fails: (candidate: TestCase) => boolean): TestCase {
    const source = { generate: (): TestCase => test };
    return this.test(source, maxSteps, (candidate) => !fails(candidate), { seed: 0, numRuns: 1 }).failure ?? test;
  }

  isDefined({ program }: TestCase, maxSteps: number): boolean {
    const { end } = this.golden.run(program, maxSteps);
    return (end === 'finished' || end === 'idle') && program.words.length <= capacityOf(this.design.isa);
  }

  private options(avoid: Avoidance): GeneratorOptions {
    const { isa, cpu } = this.design;
    return {
      capacity: capacityOf(isa),
      avoid,
      storesOnly: cpu.registerWrites.length === 0,
      preloads: cpu.ram !== undefined,
      resets: cpu.reset !== undefined && !avoid.resets,
    };
  }

  /** A rig's programs also depend on the design, so they are not shared. */
  private kept(seed: number, runs: number, avoid: Avoidance): PackedCase[] | undefined {
    if (this.rig.source || runs > MAX_KEPT_RUNS) return undefined;
    const request = { asker: this, isa: this.design.isa, options: this.options(avoid), batch: `${seed} ${runs}` };
    return shelved(request, this.source(avoid), (source) =>
      fc.sample(this.cases(source, MAX_STEPS), { seed, numRuns: runs }),
    );
  }

  private source(avoid: Avoidance): Source {
    const key = JSON.stringify(avoid);
    if (this.sourceFor?.avoid !== key) {
      const ordinary = new Generator(this.shapes, this.golden, this.options(avoid));
      const source = this.rig.source?.(this, avoid, ordinary) ?? ordinary;
      this.sourceFor = { avoid: key, source };
    }
    return this.sourceFor.source;
  }

  private cases(source: Source, maxSteps: number): TestCases {
    return new TestCases(source, this.shapes, this.constants, (test) => this.judge.path(test, maxSteps));
  }

  private test(
    source: Source,
    maxSteps: number,
    passes: (test: TestCase) => boolean,
    parameters: fc.Parameters<[TestCase]>,
  ): { numRuns: number; failure?: TestCase } {
    // To fast-check a throw is one more failure. Here it is a fault of the tool, and must not pass for the design's.
    let crash: { error: unknown } | undefined;
    const property = fc.property(this.cases(source, maxSteps), (test) => {
      try {
        return crash !== undefined || passes(test);
      } catch (error) {
        crash = { error };
        return false;
      }
    });
    const { numRuns, counterexample } = fc.check(property, parameters);
    if (crash) throw crash.error;
    return { numRuns, failure: counterexample?.[0] };
  }
}
