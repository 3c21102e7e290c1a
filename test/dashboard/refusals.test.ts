import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { MAX_COMMAND_CHARS, MAX_MESSAGE_BYTES, MAX_NAME_CHARS } from '../../src/dashboard/protocol.ts';
import { card, eventually, sentBy, served, shows, socketUrl, tile, useBrowser } from './support.ts';

const open = useBrowser();

/** Opens a socket from the page, sends `message` if there is one, and gives the first of `outcomes` to happen. */
function trySocket(page, url, message = '', outcomes = ['hello', 'closed']) {
  return page.evaluate(
    ([url, message, outcomes]) =>
      new Promise((resolve) => {
        const socket = new WebSocket(url);
        socket.onopen = () => message && socket.send(message);
        socket.onclose = ({ code }) => resolve({ type: 'closed', code });
        socket.onmessage = ({ data }) =>
          outcomes.includes(JSON.parse(data).type) && resolve(JSON.parse(data));
      }),
    [socketUrl(url), message, outcomes],
  );
}

const NEVER_OPENED = { type: 'closed', code: 1006 };

test('without the token there is no page and no socket', async () => {
  const { url } = await served();
  const page = await open();
  for (const link of [url.replace(/token=.*/, ''), url.replace(/token=.*/, `token=${'x'.repeat(32)}`)]) {
    expect((await page.goto(link)).status()).toBe(401);
    expect(await page.textContent('body')).toContain('no valid token');
    expect(await trySocket(page, link)).toEqual(NEVER_OPENED);
  }
  expect(await trySocket(page, url)).toMatchObject({ type: 'hello' });
});

test('another name for this machine is refused, token or not', async () => {
  const { url } = await served();
  const page = await open();
  // Browsers send every name under .localhost to the loopback address.
  const renamed = url.replace('127.0.0.1', 'other.localhost');
  expect((await page.goto(renamed)).status()).toBe(403);
  expect(await trySocket(page, renamed)).toEqual(NEVER_OPENED);
  expect((await page.goto(url.replace('127.0.0.1', 'localhost'))).status()).toBe(200);
});

test('a page from another origin gets no socket and no frame, even with the token', async () => {
  const { url } = await served();
  const site = createServer((_, response) =>
    response.setHeader('Content-Type', 'text/html').end(`<iframe src="${url}"></iframe>`),
  );
  await once(site.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void site.close());
  const page = await open(`http://127.0.0.1:${site.address().port}/`);

  expect(await trySocket(page, url)).toEqual(NEVER_OPENED);
  expect(page.frames()[1].url()).not.toBe(url);
});

test('a message that is too long or makes no sense closes only its own socket', async () => {
  const { url, type } = await served();
  const page = await open(url);
  const closing = async (message) => (await trySocket(page, url, message, [])).code;
  expect(await closing('x'.repeat(MAX_MESSAGE_BYTES + 1))).toBe(1009);
  expect(await closing('{')).toBe(1008);
  expect(await closing('{"type":"show","keys":"all"}')).toBe(1008);
  const [longName, longCommand] = [MAX_NAME_CHARS, MAX_COMMAND_CHARS].map((most) => 'x'.repeat(most + 1));
  for (const message of [
    { type: 'rename', key: 1, name: longName },
    { type: 'search', text: longName },
    { type: 'find', words: [longName] },
    { type: 'answer', key: 1, stamp: '', reply: -1 },
    { type: 'start', host: 0, session: '', name: '', command: longCommand, directory: '' },
  ])
    expect(await closing(JSON.stringify({ ...message, id: 1 }))).toBe(1008);

  type('echo fine-$((1+1))');
  await shows(card(page, '%0'), 'fine-2');
});

test('a view-only page offers no input, and the server takes none', async () => {
  const { server, url, type } = await served(
    {},
    { command: ['printf "Go on? [y/N] "; read -r a; echo "got [$a]"; sleep 600'] },
  );
  const sent = [];
  const page = await open(url, {}, (page) => sentBy(page, sent));
  await card(page, '%0', 'waiting').waitFor();
  expect(await page.locator('.choices li').allTextContents()).toEqual(['Yes', 'No']);
  expect(await page.locator('.answer, .choices button, .pane-tools, .for-plus').count()).toBe(0);
  const key = Number(await card(page, '%0').getAttribute('data-key'));

  await card(page, '%0').locator('.open').click();
  await shows(tile(page, '%0'), 'Go on?');
  await tile(page, '%0').locator('.xterm-screen').click();
  await page.keyboard.type('bcd\n');
  expect(sent.filter((message) => 'text' in message)).toEqual([]);

  for (const action of [
    { type: 'type', text: 'forced' },
    { type: 'answer', stamp: '', reply: 0 },
    { type: 'rename', name: 'forced' },
    { type: 'close', confirmed: true },
    { type: 'start', host: 0, session: '', name: '', command: '', directory: '' },
  ]) {
    const reply = await trySocket(page, url, JSON.stringify({ ...action, key, id: 1 }), ['refused']);
    expect(reply.message).toContain('--allow-input');
  }
  expect(server.run('list-panes', '-aF', '#D #{==:#W,forced}')).toBe('%0 0');
  type('own');
  await eventually(() => server.run('capture-pane', '-p')).toContain('got [own]');
});

test('markup in names, titles, directories, questions and output stays text', async () => {
  const markup = '<img src=x onerror=alert(1)>';
  const { server, url } = await served();
  mkdirSync(join(server.dir, markup));
  const script = `printf '\\033]2;%s\\007%s? ' "$0" "$0"; read -r _`;
  server.run(
    'new-session',
    '-d',
    '-s',
    markup,
    '-n',
    markup,
    '-c',
    join(server.dir, markup),
    'sh',
    '-c',
    script,
    markup,
  );
  const requested = [];
  const page = await open(url, {}, (page) => page.on('request', (request) => requested.push(request.url())));

  for (const part of ['.open', '.aside', '.directory', '.question', '.xterm-rows']) {
    await card(page, '%1').locator(part, { hasText: markup }).waitFor();
  }
  await card(page, '%1').locator('.open').click();
  await page.getByRole('dialog').getByText(markup, { exact: true }).first().waitFor();
  await page.keyboard.press('Escape');
  await page.getByLabel('Filter panes').fill('<img');
  await page.keyboard.press('Shift+Enter');
  await page.locator('.hit span', { hasText: markup }).click();
  await page.locator('.history', { hasText: markup }).waitFor();
  expect(await page.locator('img').count()).toBe(0);
  const { origin } = new URL(url);
  expect(requested.filter((each) => !each.startsWith('data:')).sort()).toEqual([
    url,
    `${origin}/main.css`,
    `${origin}/main.js`,
  ]);

  const makeMarkup = () => {
    document.body.innerHTML = '<b>markup</b>';
  };
  await expect(page.evaluate(makeMarkup)).rejects.toThrow('TrustedHTML');
});
