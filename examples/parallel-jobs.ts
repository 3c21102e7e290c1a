// Three jobs at once, each in a window that a person can watch, with a log that outlives this program.

import { connect } from 'panewire';

await using tmux = await connect({ private: true });

const checks = {
  lint: 'sleep 0.2; echo "no problems"',
  types: 'sleep 0.1; echo "index.ts: 1 error" >&2; exit 2',
  tests: 'sleep 0.3; echo "12 passed"',
};
const jobs = await Promise.all(
  Object.entries(checks).map(([name, command]) => tmux.jobs.start(command, { name })),
);

for (const job of jobs) {
  const { exitCode } = await job.wait();
  console.log(`${job.name} exited with ${exitCode}: ${await job.log({ tail: 1 })}`);
}
