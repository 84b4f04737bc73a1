import type { TestCase } from '../../core/model/execution.js';
import type { Outcome, Warning } from '../../core/result/result.js';
import { type Fuzzer, MAX_STEPS } from '../../trial/fuzzer.js';
import { witnessOf } from '../../trial/witness.js';
import { HazardCoverage } from './coverage.js';
import { schedule } from './schedule.js';
import { type Pace, StallMeter } from './stalls.js';

/** This many programs are timed. Coverage goes on until it is complete, up to the second number. */
const TIMED = 256;
const SURVEYED = 20_000;

function needlessStall(fuzzer: Fuzzer, meter: StallMeter, slow: TestCase): Warning {
  const limit = fuzzer.judge.path(slow, MAX_STEPS).length + 1;
  const pace = (test: TestCase): Pace | undefined =>
    fuzzer.isDefined(test, limit) ? meter.measure(test, fuzzer.judge.path(test, limit)) : undefined;
  const minimal = fuzzer.shrink(slow, limit, (test) => {
    const measured = pace(test);
    return measured !== undefined && measured.taken > measured.required;
  });
  const { taken, required } = pace(minimal) as Pace;
  return {
    severity: 'warning',
    message: `${fuzzer.design.name} stalls needlessly: this program takes ${taken} cycles, and Tuse/Tnew requires ${required}`,
    remedy: 'stall only when Tuse < Tnew for a register that is really read, and never for $0',
    program: witnessOf(fuzzer.design.isa, minimal.program),
  };
}

/** Looks again at programs that a pipeline has passed, for the hazards that they hold and the cycles that they take. */
export function survey(fuzzer: Fuzzer, passed: Iterable<TestCase>): Partial<Outcome> {
  const coverage = new HazardCoverage(fuzzer.shapes);
  const meter = StallMeter.for(fuzzer);
  const cycles = { taken: 0, required: 0 };
  let slow: TestCase | undefined;
  let count = 0;
  for (const test of passed) {
    if (test.program.handler) continue;
    if (++count > SURVEYED || (count > TIMED && coverage.complete)) break;
    const path = fuzzer.judge.path(test, MAX_STEPS);
    const scheduled = schedule(fuzzer.shapes, path);
    coverage.record(scheduled);
    const pace = count <= TIMED ? meter?.measure(test, path, scheduled) : undefined;
    if (!pace) continue;
    cycles.taken += pace.taken;
    cycles.required += pace.required;
    if (pace.taken > pace.required) slow ??= test;
  }
  const cases = coverage.report();
  const covered = cases.filter(({ hits }) => hits > 0).length;
  return {
    coverage: [
      {
        design: fuzzer.design.name,
        covered,
        reachable: cases.length,
        cases,
        cycles: cycles.taken > 0 ? cycles : undefined,
      },
    ],
    warnings: meter && slow ? [needlessStall(fuzzer, meter, slow)] : [],
  };
}
