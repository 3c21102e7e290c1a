import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { eventually } from '../support/processes.ts';
import { tempDir } from '../support/server.ts';
import { chooseAndFinish, expectExactReply, expectToStay, script } from './situations/checks.ts';
import { askUntilPermission } from './situations/dialogs.ts';
import { RunningAgent, START_TIMEOUT } from './support/running-agent.ts';
import type { SetUp } from './support/set-ups.ts';
import { settings } from './support/settings.ts';

const HOOK_FILES = {
  claude: '.claude/settings.json',
  codex: '.codex/hooks.json',
  gemini: '.gemini/settings.json',
  qwen: '.qwen/settings.json',
  opencode: '.config/opencode/plugins/panewire.js',
  copilot: '.copilot/hooks/panewire.json',
  pi: '.pi/agent/extensions/panewire.ts',
};

const page = readFileSync(new URL('../../docs/agents.md', import.meta.url), 'utf8');
const cli = fileURLToPath(new URL('../../dist/cli/panewire.cjs', import.meta.url));

/** Adds the first code block that follows the file's name in the docs, and a `panewire` for it to run. */
function addHooks(setUp: SetUp, file: string): void {
  const [, snippet] = /```\w+\n(.*?)```/s.exec(page.slice(page.indexOf(`~/${file}`)));
  const settingsSoFar = setUp.files[file] as object;
  setUp.files[file] = file.endsWith('.json') ? { ...settingsSoFar, ...JSON.parse(snippet) } : snippet;

  const bin = tempDir();
  writeFileSync(join(bin, 'panewire'), `#!/usr/bin/env node\nrequire(${JSON.stringify(cli)});\n`, {
    mode: 0o755,
  });
  setUp.env.PATH = `${bin}:${setUp.env.PATH}`;
}

for (const { name } of settings.agents) {
  test(`${name}: the hooks in the docs report each state`, async () => {
    const adjust = (setUp: SetUp) => addHooks(setUp, HOOK_FILES[name]);
    const agent = await RunningAgent.spawn(name, { rules: 'off', adjust });
    onTestFinished(({ task }) => {
      if (task.result.state === 'fail') agent.keep(`${name}/hooks`, agent.describe(0));
      return agent.close();
    });
    const trial = { agent, lags: [] };
    const { pane, traits } = agent;
    if (name === 'codex') {
      await pane.waitForText('Hooks need review', { timeout: START_TIMEOUT });
      await pane.choose('Trust all', { timeout: START_TIMEOUT });
    }
    await agent.warmUp();

    let output = '';
    pane.on('output', ({ data }) => {
      output += Buffer.from(data).toString('latin1');
    });
    const reported = () => [...output.matchAll(/\x1b\]7771;(\w+)/g)].map(([, state]) => state).join(' ');
    const expectReported = (states: RegExp) => eventually(() => expect(reported()).toMatch(states));

    // An agent may show its recent hooks for a few seconds, and quick turns make that list long.
    for (let turn = 0; turn < 2; turn++) await expectExactReply(trial, script(trial));
    await expectExactReply(trial, script(trial, { think: 2000 }));
    await expectReported(/busy idle$/);
    await expectToStay(trial, 'idle');
    if (!traits.permission) return;

    const scripted = await askUntilPermission(trial, 2);
    await expectReported(/idle busy waiting$/);
    await chooseAndFinish(trial, scripted, traits.permission.approve);
    await expectReported(/waiting (busy )+idle$/);
    await expectToStay(trial, 'idle');
  });
}
