import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** The table takes about as long as all the other files together, so they run beside it. */
class TableFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number =>
      moduleId.endsWith('/situations.test.ts') ? 0 : 1;
    return files.toSorted((a, b) => rank(a) - rank(b));
  }
}

// `npm run test:agents` runs this inside a namespace with no network.
export default defineConfig({
  test: {
    include: ['test/agents/**/*.test.ts'],
    globalSetup: 'test/agents/support/busy-core.ts',
    reporters: ['verbose', './test/agents/support/score-reporter.ts'],
    sequence: { sequencer: TableFirst },
    // Each wait has a shorter limit of its own. Some agents take over a minute to start on a loaded machine.
    testTimeout: 600_000,
    hookTimeout: 60_000,
  },
});
