import { defineConfig } from 'vitest/config';

/** These replace a module, so they need a process of their own. */
const MOCKING = ['**/schemas.test.ts'];
/** `npm run test:slow` runs these. */
const SLOW = 'test/**/*.slow.test.ts';
const common = { testTimeout: 120_000, hookTimeout: 120_000, unstubEnvs: true };

export default defineConfig({
  test: {
    maxWorkers: '100%',
    globalSetup: 'test/support/temporary.ts',
    projects: [
      // Sharing a process spares each file the start of Z3 and the loading of the source.
      {
        test: {
          ...common,
          name: 'shared',
          include: ['test/**/*.test.ts'],
          exclude: [...MOCKING, SLOW],
          isolate: false,
        },
      },
      { test: { ...common, name: 'isolated', include: MOCKING.map((pattern) => `test/${pattern}`) } },
      { test: { ...common, name: 'slow', include: [SLOW], isolate: false } },
    ],
  },
});
