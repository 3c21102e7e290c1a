import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fixture } from '../support/processes.ts';
import { button, card, eventually, PHONE, sentBy, served, shows, tile, useBrowser } from './support.ts';

const open = useBrowser();

const QUERIES = [
  '\x1b[c',
  '\x1b[>c',
  '\x1b[5n',
  '\x1b[6n',
  '\x1b[?6n',
  '\x1b[18t',
  '\x1b]10;?\x07',
  '\x1b]11;?\x07',
  '\x1b]4;1;?\x07',
  '\x1b[?2004$p',
  '\x1bP$qm\x1b\\',
  '\x1b[?1004h',
  '\x1b[?1003h',
  '\x1b[?1006h',
].join('');
const WRITE_CLIPBOARD = `\x1b]52;c;${btoa('from the pane')}\x07`;

const typedIn = (sent) => sent.filter(({ type }) => type === 'type').map(({ text }) => text);

/** A pane that runs `before` at the first key, and then records all its input. */
async function recording(before = ':') {
  const command = [
    `stty raw -echo; printf ready; head -c 1 >/dev/null; ${before}; printf ' recording'; cat > got`,
  ];
  const setting = await served({ allowInput: true }, { command });
  const file = join(setting.server.dir, 'got');
  return { ...setting, got: () => (existsSync(file) ? readFileSync(file, 'utf8') : '') };
}

async function startTyping(page) {
  await card(page, '%0').locator('.open').click();
  await shows(tile(page, '%0'), 'ready');
  await page.keyboard.press('Enter');
  await page.keyboard.press('Space');
  await shows(tile(page, '%0'), 'recording');
}

test('a question is shown and answered on its card, and a password is masked', async () => {
  const { url, type } = await served({ allowInput: true });
  const page = await open(url);
  await card(page, '%0', 'idle').waitFor();
  type(`read -p 'Deploy to? ' a; read -sp 'Password: ' b; echo "got $a and $b"`);

  await card(page, '%0', 'waiting').locator('.question', { hasText: 'Deploy to?' }).waitFor();
  expect(await page.title()).toBe('(1) panewire');
  await page.keyboard.press('j');
  await page.keyboard.press('a');
  await page.keyboard.type('prod\n');

  await card(page, '%0').locator('input[type=password]').fill('s3cret');
  await card(page, '%0').getByRole('button', { name: 'Send' }).click();
  await shows(card(page, '%0'), 'got prod and s3cret');
});

/** A dashboard on the imitation agent, which is pane %0. */
async function chatting() {
  const command = [process.execPath, fixture('turns/chat.mjs'), 'paging'];
  const setting = await served({ allowInput: true }, { command });
  const linesOf = (name) => readFileSync(join(setting.server.dir, name), 'utf8').trimEnd().split('\n');
  return { ...setting, linesOf };
}

test('an agent is given messages and its dialog is answered from the card, but never by a stale one', async () => {
  const { url, linesOf } = await chatting();
  const page = await open(url);
  const agent = card(page, '%0');
  const say = async (text) => {
    await agent.getByLabel('Next message').fill(text);
    await page.keyboard.press('Enter');
  };
  await say('run');
  await agent.locator('.detail', { hasText: 'rm -r build' }).waitFor();
  expect(await agent.locator('.choices button').allTextContents()).toEqual([
    'Yes (y)',
    'Yes, always',
    'No (n)',
  ]);

  let isFrozen = false;
  const stale = await open(url, {}, (page) =>
    page.routeWebSocket(/socket/, (route) =>
      route.connectToServer().onMessage((text) => {
        if (!isFrozen || JSON.parse(text).type !== 'update') route.send(text);
      }),
    ),
  );
  await button(stale, 'Yes (y)').waitFor();
  isFrozen = true;
  await button(agent, 'No (n)').click();
  await agent.locator('.reply', { hasText: 'Left as it is.' }).waitFor();

  // A half-written message moves with its card.
  await agent.getByLabel('Next message').fill('ru');
  await button(agent, 'Dismiss').click();
  await card(page, '%0', 'idle').waitFor();
  await say(`${await agent.getByLabel('Next message').inputValue()}n`);
  await agent.locator('.detail').waitFor();
  await button(stale, 'Yes (y)').click();
  await stale.getByRole('alert').getByText('no longer open').waitFor();
  expect([linesOf('messages'), linesOf('answers')]).toEqual([['"run"', '"run"'], ['No (n)']]);
});

test('on a phone, text is readable and the key bar works a menu', async () => {
  const { url, linesOf } = await chatting();
  const page = await open(url, PHONE);
  await page.getByLabel('Next message').fill('run');
  await button(page, 'Send').tap();
  await card(page, '%0', 'waiting').locator('.open').tap();
  await shows(tile(page, '%0'), '❯ 1. Yes (y)');
  const sizes = await page
    .locator('.enlarged :is(.xterm-rows, .detail, .question p, .choices button)')
    .evaluateAll((texts) => texts.map((text) => Number.parseFloat(getComputedStyle(text).fontSize)));
  expect(Math.min(...sizes)).toBeGreaterThanOrEqual(12);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(PHONE.viewport.width);

  for (const key of ['Down', 'Down', 'Up', 'Left', 'Right', 'Enter'])
    await button(page, `Press ${key}`).tap();
  await shows(tile(page, '%0'), 'Cleaned up.');
  expect(linesOf('answers')).toEqual(['Yes, always']);
});

test('panes are started, renamed and closed, and closing a busy one asks first', async () => {
  const { server, url } = await served({ allowInput: true });
  const name = '#(touch ran) <b>; kill-server';
  const page = await open(url);
  const form = page.getByRole('dialog');
  await card(page, '%0', 'idle').waitFor();
  await button(page, 'Start a pane').click();
  await form.getByLabel('Command').fill('pwd; sleep 600');
  await form.getByLabel('Session').fill('agents');
  await form.getByLabel('Directory').fill('~/absent');
  await button(form, 'Start').click();
  await form.getByRole('alert').getByText('is not a directory').waitFor();
  await form.getByLabel('Directory').fill('~');
  await button(form, 'Start').click();
  await shows(card(page, '%1', 'busy'), server.dir);

  await button(card(page, '%1'), 'Rename').click();
  await page.keyboard.type(`${name}\n`);
  await button(card(page, '%1'), name).waitFor();
  expect(server.run('display', '-p', '-t', '%1', '#S #W')).toBe(`agents ${name}`);

  await button(card(page, '%1'), 'Close pane').click();
  await button(form, 'Cancel').click();
  server.run('new-window', '-d', '-t', 'main');
  await button(card(page, '%2', 'idle'), 'Close pane').click();
  await card(page, '%2').waitFor({ state: 'detached' });
  expect(server.run('list-panes', '-aF', '#D').split('\n').sort()).toEqual(['%0', '%1']);
  await button(card(page, '%1'), 'Close pane').click();
  await button(form, 'Close pane').click();
  await card(page, '%1').waitFor({ state: 'detached' });
  expect(server.run('list-panes', '-aF', '#D')).toBe('%0');
});

test('keys and pastes reach the pane exactly, and only while typing', async () => {
  const { server, url, got } = await recording();
  const page = await open(url, { permissions: ['clipboard-read', 'clipboard-write'] });
  await startTyping(page);
  await page.keyboard.type('nz/é');
  for (const key of ['Escape', 'ArrowUp', 'Tab', 'Control+c']) await page.keyboard.press(key);
  await page.evaluate(() => navigator.clipboard.writeText('one\ntwo'));
  await page.keyboard.press('Control+Shift+V');
  await eventually(got).toContain('two');

  server.run('split-window', '-d');
  await tile(page, '%1').waitFor();
  await page.keyboard.press('k');
  await page.keyboard.press('Control+]');
  await page.keyboard.press('q');
  await page.getByRole('button', { name: 'Press Enter' }).click();
  await eventually(got).toBe('nz/é\x1b\x1b[A\t\x03one\ntwok\r');
  await page.keyboard.press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
});

test("only tmux answers a program's queries, and no pane writes the clipboard", async () => {
  const { url, got } = await recording(`printf '%s' '${QUERIES}${WRITE_CLIPBOARD}'`);
  const sent = [];
  const page = await open(url, { permissions: ['clipboard-read', 'clipboard-write'] }, (page) =>
    sentBy(page, sent),
  );
  await page.evaluate(() => navigator.clipboard.writeText('mine'));
  await startTyping(page);
  await page.keyboard.press('Control+]');
  await tile(page, '%0').locator('.xterm-screen').click();
  await page.mouse.wheel(0, 200);
  await page.keyboard.press('!');

  await eventually(got).toContain('!');
  expect(got().match(/\x1b\[\d+;\d+R/g)).toHaveLength(1);
  await eventually(() => typedIn(sent)).toEqual([' ', '!']);
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe('mine');
});

test('the page would answer no query even if a frame held one', async () => {
  const { url, got } = await recording();
  const withQueries = (text) => {
    const message = JSON.parse(text);
    return JSON.stringify(message.type === 'frame' ? { ...message, data: message.data + QUERIES } : message);
  };
  const page = await open(url, {}, (page) =>
    page.routeWebSocket(/socket/, (route) =>
      route.connectToServer().onMessage((text) => route.send(withQueries(text))),
    ),
  );
  await startTyping(page);
  await page.keyboard.press('Control+]');
  await tile(page, '%0').locator('.xterm-screen').click();
  await page.keyboard.press('!');
  await eventually(got).toBe('!');
});

test('selected text holds still while the pane goes on printing', async () => {
  const { url, type } = await served(
    {},
    { command: ['echo selectable; read -r _; clear; echo moved-on; sleep 600'] },
  );
  const page = await open(url);
  await card(page, '%0').locator('.open').click();
  await shows(tile(page, '%0'), 'selectable');
  const screen = tile(page, '%0').locator('.xterm-screen');
  await screen.dblclick({ position: { x: 20, y: 6 } });

  type('');
  await page.getByText('Paused while text is selected').waitFor();
  await shows(tile(page, '%0'), 'selectable');
  await screen.click();
  await shows(tile(page, '%0'), 'moved-on');
});
