import { configDefaults, defineConfig } from 'vitest/config';

/** The files that take longest. `npm run test:slow` runs them, and `npm test` the others. */
const SLOW = [
  'api/input/{delivery,input}',
  'api/jobs/script',
  'api/run/{endings,gaps,guest,people}',
  'api/suspend/suspend',
  'api/waits/output',
  'cli/{programs,stdin}',
  'dashboard/{attention,input,live,refusals}',
  'faults/{harmless,hooks,limits}',
  'mcp/{clients,scope}',
  'model/activity/{agents,questions,real-programs,slow-link}',
  'model/tree/live-tree',
  'service/process/mishaps',
  'service/state/{runs,streams}',
].map((name) => `test/${name}.test.ts`);

// With neither mode, as in `npx vitest run test/api`, slow and quick files both run.
export default defineConfig(({ mode }) => ({
  test: {
    include: mode === 'slow' ? SLOW : ['test/**/*.test.ts', 'examples/*.test.ts'],
    // Real agents need a namespace of their own: see vitest.agents.config.ts.
    exclude: [...configDefaults.exclude, 'test/agents/**', ...(mode === 'quick' ? SLOW : [])],
    globalSetup: 'test/support/empty-home.ts',
    // Tests wait on events, so these limits only turn a hang into a failure.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 4,
  },
}));
