import { once } from 'node:events';
import { createConnection, createServer } from 'node:net';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, type TestContext } from 'vitest';
import { WebSocket } from 'ws';
import { startDashboard } from '../../src/dashboard/server.ts';
import { startServer } from '../support/server.ts';
import { findBrowser, launchChromium, NO_BROWSER } from './chromium.ts';

/** Only turns a hang into a failure that says what was awaited. */
const PATIENCE_MS = 45_000;

export const eventually = (read) => expect.poll(read, { timeout: PATIENCE_MS, interval: 25 });

export const hostOf = (server, name = 'local') => ({ name, options: { socketPath: server.socketPath } });

export async function dashboardOn(hosts, options = {}) {
  const dashboard = await startDashboard({ hosts, ...options });
  onTestFinished(() => dashboard.close());
  return dashboard;
}

/** A tmux server with one shell, `%0`, and a dashboard on it. */
export async function served(options = {}, serverOptions = {}) {
  const server = startServer(serverOptions);
  const dashboard = await dashboardOn([hostOf(server)], options);
  const type = (line, pane = '%0') => server.run('send-keys', '-t', pane, '-l', `${line}\r`);
  return { server, dashboard, url: dashboard.url, type };
}

export const socketUrl = (url) => url.replace('http', 'ws').replace('/?', '/socket?');

/** Speaks to the dashboard as the page does, and keeps what it hears. */
export async function fakeTab(url) {
  const socket = new WebSocket(socketUrl(url), { origin: new URL(url).origin });
  const tab = {
    socket,
    hosts: [],
    panes: new Map(),
    frames: [],
    refusals: [],
    results: [],
    send: (message) => socket.send(JSON.stringify(message)),
    /** The latest pane with this id, once it is in this state. */
    async pane(id, state) {
      const find = () => [...tab.panes.values()].findLast((pane) => pane.id === id);
      await eventually(() => find()?.state).toBe(state);
      return find();
    },
  };
  socket.on('message', (data) => {
    const message = JSON.parse(String(data));
    if (message.type === 'frame') tab.frames.push(message);
    if (message.type === 'refused') tab.refusals.push(message.message);
    if (message.type === 'result') tab.results.push(message.result);
    if (message.type !== 'update') return;
    tab.hosts = message.hosts ?? tab.hosts;
    for (const pane of message.panes) tab.panes.set(pane.key, pane);
  });
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  return tab;
}

/**
 * One browser for the file. The function that it gives opens a tab, whose script errors fail the test. Where
 * there is no browser, it skips the test.
 */
export function useBrowser() {
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  let running: TestContext;
  beforeAll(async () => {
    if (findBrowser()) browser = await launchChromium();
    else console.warn(`The tests that need a browser are skipped. ${NO_BROWSER}`);
  });
  beforeEach((context) => {
    running = context;
  });
  afterAll(() => browser?.close());
  return async (url, options = {}, prepare = (_page) => undefined) => {
    if (!browser) running.skip(NO_BROWSER);
    const context = await browser.newContext({ colorScheme: 'dark', ...options });
    const page = await context.newPage();
    const errors = [];
    page.setDefaultTimeout(PATIENCE_MS);
    page.on('pageerror', (error) => errors.push(error));
    onTestFinished(async () => {
      await context.close();
      expect(errors).toEqual([]);
    });
    await prepare(page);
    if (url) await page.goto(url);
    return page;
  };
}

export const card = (page, id, status) =>
  page.locator(`.card[data-pane="${id}"]${status ? `[data-status="${status}"]` : ''}`);

/** The ids of the panes under "Needs you", in order. */
export const needingYou = (page) =>
  page.locator('.needs-you .card').evaluateAll((cards) => cards.map((each) => each.dataset.pane));

export const button = (holder, name) => holder.getByRole('button', { name, exact: true });

export const PHONE = { viewport: { width: 390, height: 664 }, isMobile: true, hasTouch: true };

export const tile = (page, id) => page.locator(`.tile[data-pane="${id}"]`);

/** Waits for text in the terminal of a card or a tile. */
export const shows = (holder, text) => holder.locator('.xterm-rows', { hasText: text }).waitFor();

/** A list that fills with what the page sends. Call it before the page loads. */
export function sentBy(page, sent = []) {
  page.on('websocket', (socket) => socket.on('framesent', ({ payload }) => sent.push(JSON.parse(payload))));
  return sent;
}

/** A relay to the dashboard, like `ssh -L`, that can be cut and pointed elsewhere. */
export async function tunnelTo(url) {
  const streams = new Set();
  let target = url;
  const relay = createServer((near) => {
    if (!target) return near.destroy();
    const far = createConnection(Number(new URL(target).port), '127.0.0.1');
    for (const stream of [near, far]) streams.add(stream.on('error', () => {}));
    near.pipe(far).pipe(near);
  });
  const pointAt = (next) => {
    target = next;
    for (const stream of streams) stream.destroy();
  };
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    pointAt(undefined);
    relay.close();
  });
  return { url: url.replace(/:\d+/, `:${relay.address().port}`), pointAt };
}
