import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { quoteShell } from '../../src/common/words.ts';
import { startProcess } from '../support/processes.ts';
import { shellCall } from './support/mock/tools.ts';
import { settings } from './support/settings.ts';
import { Stage } from './support/stage.ts';
import { TRAITS } from './support/traits.ts';

const root = fileURLToPath(new URL('../..', import.meta.url));
const team = settings.agents.filter(({ name }) => TRAITS[name].permission).slice(0, 2);

test.runIf(team.length === 2)('the team example deals with one agent while the other works', async () => {
  const stage = await Stage.open();
  onTestFinished(() => stage.close());
  const agents = team.map(({ name }) => stage.prepare(name));
  const turns = [
    stage.mock.turn({ think: 'until released' }, { say: 'The slow task is done.' }),
    stage.mock.turn({ call: shellCall('touch made') }, { say: 'The file is made.' }),
    stage.mock.turn({ say: 'The third task is done.' }),
  ];
  const example = startProcess(
    process.execPath,
    [
      ...['--import', 'tsx', 'examples/agent-team.ts'],
      ...agents.flatMap(({ project, command }) => [
        '--agent',
        `cd ${quoteShell(project)} && ${command.map(quoteShell).join(' ')}`,
      ]),
      ...turns.map(({ tag }) => `please do ${tag} now`),
    ],
    { cwd: root },
  );

  await example.printed(/asks: .*touch made.*Which number\?/s);
  example.child.stdin.write('1\n');
  await example.printed(/The file is made\..*says: The third task is done\./s);
  expect(agents.filter(({ project }) => existsSync(join(project, 'made')))).toHaveLength(1);
  turns[0].release();
  await example.printed(/says: The slow task is done\./);
  expect(await example.exited).toEqual([0, null]);
  expect(turns.map(({ messages }) => messages.length)).toEqual([1, 1, 1]);
});
