import type { Budget } from '../../core/result/budget.js';
import type { Ration } from '../../core/result/ration.js';

const POLL_MILLISECONDS = 100;

/** Runs `work` with a signal that also aborts when `budget.time` is up or its `ration` spent, or when `work` calls `stop`. */
export async function withDeadline<B extends Budget & { ration?: Ration }, T>(
  budget: B,
  work: (budget: B, stop: () => void) => Promise<T>,
): Promise<T> {
  const { signal, time, ration } = budget;
  const controller = new AbortController();
  const stop = (): void => controller.abort(signal?.reason);
  const expire = (): void => controller.abort(new DOMException('the time ran out', 'TimeoutError'));
  const timer = time === undefined ? undefined : setTimeout(expire, 1000 * time);
  const poll = ration && setInterval(() => ration.isSpent && expire(), POLL_MILLISECONDS);
  if (signal?.aborted) stop();
  signal?.addEventListener('abort', stop);
  try {
    return await work({ ...budget, signal: controller.signal }, stop);
  } finally {
    clearTimeout(timer);
    clearInterval(poll);
    signal?.removeEventListener('abort', stop);
  }
}
