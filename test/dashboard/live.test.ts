import { expect, test } from 'vitest';
import { startServer, tmuxVersion } from '../support/server.ts';
import {
  button,
  card,
  dashboardOn,
  eventually,
  hostOf,
  PHONE,
  sentBy,
  served,
  shows,
  tile,
  tunnelTo,
  useBrowser,
} from './support.ts';

const open = useBrowser();

test('a card has the colours and the cursor from its first frame, and then follows the output', async () => {
  const script = String.raw`printf 'plain \033[38;2;250;100;50morange\033[0m 日本\033[4;7H'; read -r _; printf 'later\033[?25l'; read -r _`;
  const server = startServer({ command: [script] });
  await eventually(() => server.run('capture-pane', '-p')).toContain('orange');
  const page = await open((await dashboardOn([hostOf(server)])).url);
  const rows = card(page, '%0').locator('.xterm-rows');

  await shows(card(page, '%0'), 'plain orange 日本');
  expect(await rows.getByText('orange').evaluate((span) => getComputedStyle(span).color)).toBe(
    'rgb(250, 100, 50)',
  );
  const cursor = await rows.locator('.xterm-cursor').evaluate((span) => ({
    x: span.parentElement.textContent.length - 1,
    y: [...span.closest('.xterm-rows').children].indexOf(span.parentElement),
  }));
  expect(cursor).toEqual({ x: 6, y: 3 });

  server.run('send-keys', 'Enter');
  await shows(card(page, '%0'), 'later');
  await rows.locator('.xterm-cursor').waitFor({ state: 'detached' });
});

test('a finished pane comes first and counts in the title, until it is opened', async () => {
  const { server, url, type } = await served();
  server.run('new-window', '-d', '-n', 'build');
  const page = await open(url);
  await card(page, '%1', 'idle').waitFor();
  expect(await page.title()).toBe('panewire');

  type('mkdir work; cd work; sleep 600', '%1');
  await card(page, '%1', 'busy').locator('.program', { hasText: 'sleep' }).waitFor();
  await card(page, '%1').getByText('~/work', { exact: true }).waitFor();
  expect(await card(page, '%1').locator('.badge').textContent()).toMatch(/^Busy\d+[sm]$/);

  server.run('send-keys', '-t', '%1', 'C-c');
  await card(page, '%1', 'done').waitFor();
  expect(await page.locator('.card').first().getAttribute('data-pane')).toBe('%1');
  expect(await page.title()).toBe('(1) panewire');
  expect(await card(page, '%1').locator('.timeline [data-state=busy]').count()).toBeGreaterThan(0);

  await card(page, '%1').getByRole('button', { name: 'build' }).click();
  await eventually(() => page.title()).toBe('panewire');
  await page.goBack();
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await card(page, '%1', 'idle').waitFor();
});

test('the enlarged window follows splits, zoom and closing panes, and is never resized', async () => {
  const { server, url, type } = await served({}, { cols: 120, rows: 30 });
  const page = await open(url);
  await card(page, '%0').locator('.open').click();
  await shows(tile(page, '%0'), '$');

  server.run('split-window', '-h', '-l', '40', '-t', '%0');
  server.run('split-window', '-v', '-t', '%1');
  type('echo lower-$((1+1))', '%2');
  await shows(tile(page, '%2'), 'lower-2');
  const [left, upper, lower] = await page
    .locator('.tile')
    .evaluateAll((tiles) => tiles.map((each) => each.getBoundingClientRect().toJSON()));
  expect(upper.left).toBeGreaterThan(left.right);
  expect(lower.top).toBeGreaterThan(upper.bottom);
  expect(lower.left).toBe(upper.left);
  expect(left.width).toBeGreaterThan(upper.width);
  await eventually(() =>
    page
      .locator('.stage')
      .evaluate((stage) => [stage.scrollWidth - stage.clientWidth, stage.scrollHeight - stage.clientHeight]),
  ).toEqual([0, 0]);

  await page.keyboard.press('ArrowRight');
  await page.locator('.tile.selected[data-pane="%1"]').waitFor();
  server.run('resize-pane', '-Z', '-t', '%1');
  await eventually(() => page.locator('.tile .xterm-rows > div').count()).toBe(30);
  expect(await page.locator('.tile').count()).toBe(1);

  server.run('kill-pane', '-t', '%1');
  await page.locator('.tile.selected[data-pane="%0"]').waitFor();
  await page.setViewportSize({ width: 390, height: 700 });
  await shows(tile(page, '%2'), 'lower-2');
  expect(server.run('display', '-p', '#{window_width}x#{window_height}')).toBe('120x30');
});

test.runIf(Number.parseFloat(tmuxVersion) >= 3.7)('a floating pane lies over the tiled ones', async () => {
  const { server, url } = await served();
  server.run('new-pane', '-x', '30', '-y', '6', '-X', '20', '-Y', '8', 'echo afloat; sleep 600');
  const page = await open(url);
  await card(page, '%1').locator('.open').click();
  await shows(tile(page, '%1'), 'afloat');
  const [under, over] = await Promise.all(['%0', '%1'].map((id) => tile(page, id).boundingBox()));
  expect(over.x).toBeGreaterThan(under.x);
  expect(over.y).toBeGreaterThan(under.y);
  expect(over.x + over.width).toBeLessThan(under.x + under.width);
});

test('only the panes on view are streamed, and a phone needs no sideways scrolling', async () => {
  const { server, url } = await served();
  for (let n = 1; n < 8; n++)
    server.run('new-window', '-d', '-n', 'long-name-'.repeat(9), `echo number-${n}; sleep 600`);
  const sent = [];
  const page = await open(url, { viewport: { width: 360, height: 640 } }, (page) => sentBy(page, sent));
  const streamed = () => sent.findLast(({ type }) => type === 'show')?.keys;
  const [first, last] = await Promise.all(
    ['%0', '%7'].map(async (id) => Number(await card(page, id).getAttribute('data-key'))),
  );

  await eventually(streamed).toContain(first);
  expect(streamed()).not.toContain(last);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

  await card(page, '%7').scrollIntoViewIfNeeded();
  await shows(card(page, '%7'), 'number-7');
  await eventually(streamed).not.toContain(first);

  await card(page, '%7').locator('.open').click();
  await shows(tile(page, '%7'), 'number-7');
  await eventually(streamed).toEqual([last]);

  await page.evaluate(() => {
    Object.defineProperty(document, 'hidden', { value: true });
    document.dispatchEvent(new Event('visibilitychange'));
  });
  await eventually(streamed).toEqual([]);
});

test('the page says when it is cut off, catches up by itself, and knows an expired link', async () => {
  const { server, url, type } = await served();
  const tunnel = await tunnelTo(url);
  const page = await open(tunnel.url);
  await shows(card(page, '%0'), '$');

  tunnel.pointAt(undefined);
  await page.getByRole('alert').getByText('Disconnected.').waitFor();
  expect(await page.title()).toBe('Disconnected · panewire');
  type('echo missed-$((6*7))');
  server.run('new-window', '-d');

  tunnel.pointAt(url);
  await shows(card(page, '%0'), 'missed-42');
  await card(page, '%1').waitFor();
  expect(await page.getByRole('alert').count()).toBe(0);

  tunnel.pointAt((await dashboardOn([])).url);
  await page.getByText('This link has expired.').waitFor();
});

test('a host that is down says so, leaves the others alone, and comes back', async () => {
  const [near, far] = [startServer(), startServer()];
  far.stop();
  const page = await open((await dashboardOn([hostOf(near, 'near'), hostOf(far, 'far')])).url);
  const host = (name) => page.getByRole('region', { name, exact: true });
  await host('far').getByText('Down', { exact: true }).waitFor();
  near.run('send-keys', 'echo still-$((1+1))', 'Enter');
  await shows(card(page, '%0'), 'still-2');

  near.stop();
  await page.getByText('No panes yet').waitFor();
  await host('near').getByText('Down', { exact: true }).waitFor();

  far.start();
  await host('far')
    .getByText(/^1 pane/)
    .waitFor();
  await shows(card(page, '%0'), '$');
});

test('the filter and the cards work by keyboard', async () => {
  const { server, url } = await served();
  for (const name of ['alpha', 'beta']) server.run('new-window', '-d', '-n', name, 'sleep 600');
  server.run('new-session', '-d', '-s', 'other', '-n', 'asker', 'printf "Continue? [y/N] "; read -r _');
  const page = await open(url);
  const listed = () => page.locator('.card').evaluateAll((cards) => cards.map((each) => each.dataset.pane));
  const focused = () => page.evaluate(() => document.activeElement.closest('[data-pane]')?.dataset.pane);
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  await eventually(listed).toEqual(['%3', '%0', '%1', '%2']);
  await card(page, '%0', 'idle').waitFor();

  await press('j', 'ArrowDown', 'l');
  expect(await focused()).toBe('%1');
  await press('Enter');
  await tile(page, '%1').waitFor();
  await press('n');
  await tile(page, '%3').waitFor();
  await press('Escape');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await eventually(focused).toBe('%3');

  await press('/');
  await page.keyboard.type('MAIN bet');
  await eventually(listed).toEqual(['%2']);
  await page.keyboard.type('x');
  await page.getByText('No pane matches').waitFor();
  await press('Escape');
  await eventually(listed).toHaveLength(4);

  await press('t', '?');
  await page.getByRole('dialog', { name: 'Keyboard shortcuts' }).waitFor();
  await page.reload();
  expect(await page.locator('html').getAttribute('data-theme')).toBe('light');
});

test('notifications come only once they are switched on', async () => {
  const { url, type } = await served();
  const page = await open(url, {}, (page) =>
    page.addInitScript(() => {
      // A headless browser has no desktop to notify, and always believes that it has the focus.
      document.hasFocus = () => false;
      window.notified = [];
      window.Notification = class {
        static requestPermission = async () => 'granted';
        constructor(_title, { body }) {
          window.notified.push(body);
        }
        close() {}
      };
    }),
  );
  await card(page, '%0', 'idle').waitFor();
  type(`read -p 'First? '; sleep 600 || true`);
  await card(page, '%0', 'waiting').waitFor();
  expect(await page.evaluate(() => window.notified)).toEqual([]);

  await page.getByRole('button', { name: 'Notify me' }).click();
  type('');
  await card(page, '%0', 'busy').waitFor();
  type(`\x03`);
  await eventually(() => page.evaluate(() => window.notified)).toEqual(['local › main']);
});

test('the wheel and a search read history back, and the filter finds text on screens', async () => {
  const { server, url } = await served();
  server.run(
    'new-window',
    '-d',
    String.raw`printf 'an \033[38;2;250;100;50mearly\033[0m (line)\n'; seq 300; echo latest; sleep 600`,
  );
  const page = await open(url);
  const history = page.getByRole('region', { name: 'History' });
  const scrollTop = () => history.evaluate((box) => box.scrollTop);
  await shows(card(page, '%1'), 'latest');
  await page.getByLabel('Filter panes').fill('LATEST is:busy');
  await card(page, '%0').waitFor({ state: 'detached' });
  await card(page, '%1').locator('.open').click();

  await tile(page, '%1').locator('.xterm-screen').hover();
  await page.mouse.wheel(0, -100);
  await eventually(scrollTop).toBeGreaterThan(0);
  await page.mouse.wheel(0, -10_000);
  await eventually(scrollTop).toBe(0);
  expect(await history.getByText('early').evaluate((span) => getComputedStyle(span).color)).toBe(
    'rgb(250, 100, 50)',
  );
  expect(server.run('display', '-p', '-t', '%1', '#{pane_in_mode}')).toBe('0');
  await page.mouse.wheel(0, 10_000);
  await eventually(() =>
    history.evaluate((box) => box.scrollHeight - box.clientHeight - box.scrollTop),
  ).toBeLessThan(1);
  await page.mouse.wheel(0, 100);
  await history.waitFor({ state: 'detached' });

  await page.keyboard.press('Escape');
  await page.getByLabel('Filter panes').fill('Early (line');
  await page.getByText('No pane matches').waitFor();
  await page.getByRole('button', { name: 'Search scrollback' }).click();
  await page.locator('.hit').click();
  expect(await history.locator('.found').textContent()).toBe('an early (line)');
  expect(await scrollTop()).toBe(0);
  await page.keyboard.press('Escape');
  await history.waitFor({ state: 'detached' });
  await shows(tile(page, '%1'), 'latest');
});

test('the list shows 30 panes on a laptop and 8 on a phone, and is remembered', async () => {
  const { server, url } = await served({ allowInput: true });
  const windows = Array.from({ length: 29 }, (_, n) => {
    const command = n === 0 ? 'read -p "Name? "' : `echo "line of ${n}"; exec sleep 600`;
    return ['new-window', '-d', '-n', `agent-${n}`, command, ';'];
  });
  server.run(...windows.flat());
  const page = await open(undefined, { ...PHONE, isMobile: false });
  const wholeRows = () =>
    page
      .locator('.row')
      .evaluateAll((rows) => rows.filter((row) => row.getBoundingClientRect().bottom <= innerHeight).length);
  await page.goto(url);
  await button(page, 'Show as list').click();
  await page.reload();
  await card(page, '%1', 'waiting').getByText('Name?').waitFor();
  await card(page, '%2').getByText('line of 1').waitFor();
  expect(await wholeRows()).toBeGreaterThanOrEqual(8);
  await page.setViewportSize({ width: 1280, height: 720 });
  await eventually(wholeRows).toBe(30);
});
