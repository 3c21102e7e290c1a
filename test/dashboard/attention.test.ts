// What "Needs you" holds, and what has been seen.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withServer } from '../cli/support.ts';
import { attachPerson } from '../support/processes.ts';
import { tempHome } from '../support/storage.ts';
import {
  button,
  card,
  dashboardOn,
  eventually,
  hostOf,
  needingYou,
  served,
  shows,
  useBrowser,
} from './support.ts';

const open = useBrowser();

/** A prompt with the mark by which a shell tells its last command's status. */
const MARKED_PROMPT = String.raw`PS1='\[\e]133;D;$?\a\]$ '`;

/** Makes each shell busy, and ends that with Ctrl-C. */
async function interruptWork(server, page, ...ids) {
  for (const id of ids) await card(page, id, 'idle').waitFor();
  for (const id of ids) server.run('send-keys', '-t', id, 'sleep 600', 'Enter');
  for (const id of ids) await card(page, id, 'busy').locator('.program', { hasText: 'sleep' }).waitFor();
  for (const id of ids) server.run('send-keys', '-t', id, 'C-c');
}

test('questions, failures and results need you in that order; programs at rest do not', async () => {
  const { server, url, type } = await served();
  for (let n = 1; n <= 6; n++) server.run('new-window', '-d');
  const page = await open(url, { viewport: { width: 1600, height: 1200 } });
  await card(page, '%6', 'idle').waitFor();
  type('vim -u NONE -n', '%3');
  type('seq 500 | less', '%4');
  type('python3 -q', '%5');
  type('top -p 1 -d 600', '%6');
  await interruptWork(server, page, '%0');
  await card(page, '%0', 'done').waitFor();
  type(`${MARKED_PROMPT}; (exit 2)`, '%1');
  await card(page, '%1', 'failed').getByText('Exit 2', { exact: true }).waitFor();
  type(`for q in First Second; do read -p "$q? "; done`, '%2');
  for (const id of ['%3', '%4', '%5', '%6']) await card(page, id, 'open').waitFor();
  await eventually(() => needingYou(page)).toEqual(['%2', '%1', '%0']);
  expect(await page.title()).toBe('(3) panewire');

  // `top` parks its cursor far below its text.
  const heading = card(page, '%6').locator('.xterm-rows > div', { hasText: 'PID USER' });
  const [text, glass] = [await heading.boundingBox(), await card(page, '%6').locator('.glass').boundingBox()];
  expect([text.y >= glass.y, text.y + text.height <= glass.y + glass.height]).toEqual([true, true]);

  const hueOf = (id) =>
    card(page, id)
      .locator('.badge')
      .evaluate((badge) => {
        const [red, green, blue] = getComputedStyle(badge).color.match(/\d+/g).map(Number);
        return red > green + 60 ? 'red' : green > Math.max(red, blue) + 40 ? 'green' : 'neutral';
      });
  expect([await hueOf('%1'), await hueOf('%0')]).toEqual(['red', 'neutral']);
  await page.getByLabel('Filter panes').fill('is:failed');
  await eventually(() => page.locator('.card').count()).toBe(1);
  await page.getByLabel('Filter panes').fill('');

  await button(card(page, '%2'), 'Dismiss').click();
  await button(page, 'Dismiss 2 finished').click();
  await eventually(() => page.title()).toBe('panewire');
  await card(page, '%1', 'failed').waitFor();
  type('', '%2');
  await eventually(() => needingYou(page)).toEqual(['%2']);
  type('until [ -e gate ]; do sleep 0.1; done', '%1');
  await card(page, '%1', 'busy').waitFor();
  writeFileSync(join(server.dir, 'gate'), '');
  await card(page, '%1', 'passed').waitFor();
  expect(await hueOf('%1')).toBe('green');
});

test('seen is one fact for tabs, the command line and a person in tmux, and outlasts a restart', async () => {
  const { server, client } = withServer();
  tempHome();
  for (let n = 1; n <= 4; n++) server.run('new-window', '-d');
  server.run('new-window', '-d', 'read -p "Name? "');
  const start = (link) => dashboardOn([hostOf(server)], { link });
  const first = await start('keep');
  const [page, other, service] = [await open(first.url), await open(first.url), await client()];
  const unseenInStatus = async () =>
    (await service.call('status.all', {})).panes.filter(({ unseen }) => unseen).map(({ id }) => id);
  const needing = async () => (await needingYou(page)).sort();
  await interruptWork(server, page, '%1', '%2', '%3', '%4');
  await eventually(unseenInStatus).toEqual(expect.arrayContaining(['%1', '%2', '%3', '%4']));

  for (const id of ['%1', '%5']) await button(card(other, id), 'Dismiss').click();
  await eventually(unseenInStatus).toEqual(['%2', '%3', '%4']);
  await service.call('ack', { pane: '%2' });
  await eventually(needing).toEqual(['%3', '%4']);
  server.run('select-window', '-t', '%3');
  await attachPerson(server);
  await eventually(needing).toEqual(['%4']);
  await eventually(unseenInStatus).toEqual(['%4']);

  await first.close();
  await page.getByText('Disconnected.').waitFor();
  const second = await start('keep');
  expect(second.url).toBe(first.url);
  await page.getByText('Disconnected.').waitFor({ state: 'detached' });
  await card(page, '%5', 'waiting').waitFor();
  await eventually(needing).toEqual(['%4']);

  await second.close();
  await start('renew');
  await page.getByText('This link has expired.').waitFor();
});

test('a server shows its port, and leaves its last screen when it ends and closes', async () => {
  const { server, url } = await served();
  const script = `const s = net.createServer().listen(0, '127.0.0.1', () => console.log('up on', s.address().port))`;
  server.run('new-session', '-d', '-s', 'web', '-n', 'api', process.execPath, '-e', script);
  const page = await open(url);
  const port = (await card(page, '%1').locator('.ports').textContent()).slice(1);
  await shows(card(page, '%1'), `up on ${port}`);

  server.run('send-keys', '-t', '%1', 'C-c');
  await card(page, '%1', 'done').getByText('Ended', { exact: true }).waitFor();
  await page.reload();
  await shows(card(page, '%1'), `up on ${port}`);
  expect(await card(page, '%1').locator('header').textContent()).toContain('apilocal › web');
  expect(await card(page, '%1').locator('.ports').count()).toBe(0);
  await button(card(page, '%1'), 'Dismiss').click();
  await card(page, '%1').waitFor({ state: 'detached' });
});
