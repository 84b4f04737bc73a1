/** Proves a design while it is still being fuzzed, on the chance that it is right. */
import type { TestCase } from '../../core/model/execution.js';
import type { Outcome } from '../../core/result/result.js';
import { type Fuzzer, MAX_STEPS } from '../../trial/fuzzer.js';
import type { Beside } from '../fuzz/fuzz.js';
import { withDeadline } from './deadline.js';
import type { ProveOptions } from './prove.js';

type Part = Partial<Outcome>;

/**
 * What `fuzz` gives, and what `prove` would give after it, unless either meets a failing program. Findings must not depend
 * on which is the quicker, so the proof leaves such a program to a later one, which has the solver's answers from this.
 */
export function proveWhileFuzzing(
  { design, judge }: Fuzzer,
  options: ProveOptions,
  fuzz: (beside: Beside) => Promise<Part>,
): Promise<[fuzzed: Part, proved?: Part]> {
  return withDeadline(options, async (budget, stop) => {
    const isStopped = (): boolean => budget.signal?.aborted === true;
    let isFailed = false;
    const abandon = (): void => {
      isFailed = true;
      stop();
    };
    const examine = (test: TestCase): boolean => {
      if (!isStopped() && judge.judge(test, MAX_STEPS)) abandon();
      return isFailed;
    };
    let proving: Promise<Part> | undefined;
    let say: ProveOptions['progress'];
    const start = (): Promise<void> =>
      new Promise((release) => {
        const whenAlone = async (): Promise<void> => {
          release();
          const alone = Promise.allSettled([fuzzing]);
          await (budget.ration?.pauseFor(alone) ?? alone);
        };
        const early = { ...budget, whenAlone, progress: (text: string) => say?.(text) };
        proving = import('./prove.js').then(({ prove }) => prove(design, early, { findings: [], examine }));
        proving.then(
          () => release(),
          () => release(),
        );
      });
    const fuzzing = fuzz({ start, abandon });
    const fuzzed = await fuzzing;
    say = options.progress;
    const proved = await proving;
    return isFailed ? [fuzzed] : [fuzzed, proved];
  });
}
