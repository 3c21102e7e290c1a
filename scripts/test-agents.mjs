// Tests panewire against real coding agents, offline. See docs/agents.md.

import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { installNode, installPackage } from './install.mjs';
import { isolationProblem, runIsolated } from './isolate.mjs';

const USAGE = `usage: npm run test:agents -- [OPTION...] [TEST-FILE...]

  --agent NAME[@VERSION],...  Only these agents; a version replaces the pinned one
  --situation PATTERN         Only the tests whose names match this regular expression
  --rules on|off|both         Every situation with panewire's built-in rules, without any, or both
                              (by default, every situation with them and a few without)
  --jobs N                    How many test files run at once
  --messages N                How many messages the delivery test sends to each agent
  --busy-core                 Keep one processor core busy meanwhile
  --keep FOLDER               Save the screen, states and output of each failure there
  --run SCRIPT [-- ARG...]    Run this TypeScript file in the namespace, in place of the tests`;

const root = fileURLToPath(new URL('..', import.meta.url));
const pinned = JSON.parse(readFileSync(new URL('./agent-versions.json', import.meta.url), 'utf8'));
/** Several agents refuse to start on an older Node. */
const AGENTS_NODE = 22;

function fail(message) {
  console.error(message);
  process.exit(2);
}

function readOptions() {
  const options = {
    agent: { type: 'string', default: Object.keys(pinned).join() },
    situation: { type: 'string' },
    rules: { type: 'string' },
    jobs: { type: 'string', default: '2' },
    messages: { type: 'string', default: '7' },
    'busy-core': { type: 'boolean', default: false },
    keep: { type: 'string' },
    run: { type: 'string' },
  };
  try {
    const parsed = parseArgs({ options, allowPositionals: true });
    if (!['on', 'off', 'both', undefined].includes(parsed.values.rules))
      throw new Error('--rules is on, off or both.');
    for (const name of ['messages', 'jobs'])
      if (!/^[1-9]\d*$/.test(parsed.values[name])) throw new Error(`--${name} is a number above 0.`);
    return parsed;
  } catch (error) {
    fail(`${error.message}\n\n${USAGE}`);
  }
}

/** `codex` or `codex@0.150.0`, as the agent's name and the package to install. */
function packageOf(choice) {
  const [name, version] = choice.split('@');
  if (!Object.hasOwn(pinned, name))
    fail(`No agent is called "${name}". There are: ${Object.keys(pinned).join(', ')}.`);
  return { name, spec: version ? pinned[name].replace(/[^@]+$/, version) : pinned[name] };
}

const { values, positionals } = readOptions();
const packages = values.agent.split(',').map(packageOf);

const problem = isolationProblem();
if (problem) {
  console.log(
    `No agent was run: they need a network namespace of their own, which cannot be made here.\n${problem}`,
  );
  process.exit(0);
}

const scratch = mkdtempSync(join(tmpdir(), 'pw-agents-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 10 }));
const settings = {
  nodeBin: installNode(AGENTS_NODE),
  agents: packages.map(({ name, spec }) => ({
    name,
    version: spec.split('@').at(-1),
    bin: installPackage(spec),
  })),
  rules: values.rules,
  messages: Number(values.messages),
  busyCore: values['busy-core'],
  keep: values.keep && resolve(values.keep),
};

const vitest = [join(root, 'node_modules/vitest/vitest.mjs'), 'run', '--root', root];
const selection = values.situation ? ['--testNamePattern', values.situation] : [];
const command = values.run
  ? ['--import', 'tsx', resolve(values.run)]
  : [...vitest, '--config', 'vitest.agents.config.ts', `--maxWorkers=${values.jobs}`, ...selection];
process.exitCode = await runIsolated([process.execPath, ...command, ...positionals], {
  PATH: process.env.PATH,
  LANG: 'C.UTF-8',
  NO_COLOR: process.stdout.isTTY ? undefined : '1',
  HOME: scratch,
  TMPDIR: scratch,
  PANEWIRE_TMUX: process.env.PANEWIRE_TMUX,
  PANEWIRE_TEST_AGENTS: JSON.stringify(settings),
});
