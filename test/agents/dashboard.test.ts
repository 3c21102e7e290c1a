import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { button, card, dashboardOn, hostOf, useBrowser } from '../dashboard/support.ts';
import { shellCall } from './support/mock/tools.ts';
import { RunningAgent } from './support/running-agent.ts';
import { settings } from './support/settings.ts';
import { TRAITS } from './support/traits.ts';

const open = useBrowser();
const asker = settings.agents.find(({ name }) => TRAITS[name].permission);

test.runIf(asker)('an agent is given a task from its card, and its dialog is approved there', async () => {
  const agent = await RunningAgent.spawn(asker.name);
  onTestFinished(() => agent.close());
  await agent.warmUp();
  const page = await open((await dashboardOn([hostOf(agent.stage)], { allowInput: true })).url);
  const own = card(page, agent.pane.id);
  const turn = agent.mock.turn({ call: shellCall('touch made') }, { say: 'The file is made.' });
  const isMade = () => existsSync(join(agent.project, 'made'));

  expect(await own.locator('.reply').textContent()).toBe('Warmed up.');
  await own.getByLabel('Next message').fill(`please do ${turn.tag} now`);
  await button(own, 'Send').click();
  await own.locator('.detail', { hasText: 'touch made' }).waitFor();
  expect([isMade(), await page.title()]).toEqual([false, '(1) panewire']);

  await own.locator('.choices button', { hasText: agent.traits.permission.approve }).first().click();
  await own.locator('.reply', { hasText: /The file is made\.$/ }).waitFor();
  expect([isMade(), turn.messages.length]).toEqual([true, 1]);
});
