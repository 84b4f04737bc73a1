import { diagnose, investigate } from '../analysis/explain/diagnose.js';
import { Cause } from '../analysis/locate/cause.js';
import { reject } from '../core/input/diagnostic.js';
import type { Outcome } from '../core/result/result.js';
import { fuzzerFor } from '../discover/rig.js';
import { hexAddress } from '../isa/asm/hex.js';
import { type Fuzzer, MAX_STEPS } from '../trial/fuzzer.js';
import type { Entry } from '../trial/stored/entry.js';

function rejectUndefined({ golden, design }: Fuzzer, { file, test }: Entry): never {
  const { end } = golden.run(test.program, MAX_STEPS);
  const at = { file };
  if (end === 'limit') reject(at, `this program runs for more than ${MAX_STEPS} instructions`, 'make it end');
  if (end !== 'unpredictable')
    reject(at, `this program leaves no free word in the ROM of ${design.name}`, 'shorten it');
  const { pc, reason } = golden.unpredictable;
  const message = `on ${design.name}, this program has no right answer: at ${hexAddress(pc)} it meets ${reason}`;
  return reject(at, message, 'change the program, or choose another --profile');
}

/** Runs one entry. With `shrink`, a failure is cut down, which also makes its explanation exact. */
export function replay(fuzzer: Fuzzer, entry: Entry, shrink: boolean): Partial<Outcome> {
  const { test } = entry;
  const { judge } = fuzzer;
  const before = { ...judge.work };
  const mismatch = judge.judge(test, MAX_STEPS);
  const [instructions, cycles] = [judge.work.instructions - before.instructions, judge.work.cycles - before.cycles];
  // A judge runs the design only on a program that has a right answer.
  if (!mismatch && cycles === 0) rejectUndefined(fuzzer, entry);
  const diagnosis = mismatch && (shrink ? investigate(fuzzer, test) : diagnose(fuzzer, test, mismatch));
  if (diagnosis) new Cause(diagnosis).locate(fuzzer.design, fuzzerFor(fuzzer.design), [test]);
  return { findings: diagnosis ? [diagnosis.finding] : [], stats: { programs: 1, instructions, cycles, seconds: 0 } };
}
