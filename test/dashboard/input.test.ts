import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { card, eventually, sentBy, served, shows, tile, useBrowser } from './support.ts';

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
  type(`read -p 'Deploy now? [y/N] ' a; read -sp 'Password: ' b; echo "got $a and $b"`);

  await card(page, '%0', 'waiting').locator('.question', { hasText: 'Deploy now? [y/N]' }).waitFor();
  expect(await page.title()).toBe('(1) panewire');
  await page.keyboard.press('j');
  await page.keyboard.press('a');
  await page.keyboard.type('yes\n');

  await card(page, '%0').locator('input[type=password]').fill('s3cret');
  await card(page, '%0').getByRole('button', { name: 'Send' }).click();
  await shows(card(page, '%0'), 'got yes and s3cret');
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
