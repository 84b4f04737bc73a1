/** `cpucheck/vitest`: importing it adds the matcher `toPassCpucheck`. */
import { expect } from 'vitest';
import { check, type Options } from './job/api.js';
import { renderResult } from './report/terminal.js';

declare module 'vitest' {
  // biome-ignore lint/suspicious/noExplicitAny: the parameter must be declared exactly as vitest declares it.
  interface Matchers<T = any> {
    /** Checks the design that the received string names. With `.not`, it needs a finding. Await it. */
    toPassCpucheck(options?: Options): Promise<T>;
  }
}

expect.extend({
  async toPassCpucheck(design: string, options?: Options) {
    const result = await check(design, options);
    // An inconclusive result satisfies neither the matcher nor its negation.
    const pass = this.isNot ? result.verdict !== 'fail' : result.verdict === 'pass';
    return { pass, message: () => renderResult(result, [design]) };
  },
});
