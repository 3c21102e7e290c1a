// The dashboard in a real Chromium, on 100 panes of which ten print steadily.

import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Page } from 'playwright-core';
import { WebSocket } from 'ws';
import { startDashboard } from '../src/dashboard/server.ts';
import { connect, type Pane, type Tmux } from '../src/index.ts';
import { launchChromium } from '../test/dashboard/chromium.ts';
import { median, type Row } from './support.ts';

const PANES = 100;
const PRINTERS = 10;
const ASKERS = 20;
const POLL_MS = 2000;
/** Each question falls in another twentieth of the poller's period, so that luck plays no part. */
const QUESTION_EVERY_MS = 700;
const WARM_UP_MS = 2000;
const STALL_MS = 10_000;
const MB = 1e6;

/** Twenty coloured lines a second. */
const PRINTER = String.raw`n=0; while :; do n=$((n + 1)); printf '\033[32mok\033[0m request %d served\n' $n; sleep 0.05; done`;
/** Silently busy until Ctrl-C, and then asks. */
const ASKER = `trap : INT; while :; do sleep 600; printf 'Continue? [y/N] '; read -r _; done`;
/** From Enter until Ctrl-C, text that makes every frame a new one. */
const FLOOD = 'trap : INT; read -r _; base64 /dev/urandom; echo flood over; sleep 600';

export async function measure(): Promise<Row[]> {
  await using tmux = await connect({ private: true, session: 'bench' });
  const open = async (command: string): Promise<string> =>
    (await tmux.command('new-window', '-dP', '-F', '#{pane_id}', 'sh', '-c', command)).join('');
  const many = (count: number, command: string): Promise<string[]> =>
    Promise.all(Array.from({ length: count }, () => open(command)));

  // The printers come first, so that they are on view.
  await many(PRINTERS, PRINTER);
  const flooder = await open(FLOOD);
  const askers = await many(ASKERS, ASKER);
  await many(PANES - PRINTERS - ASKERS - 2, 'sleep 600');

  const browser = await launchChromium();
  const dashboard = await startDashboard({
    hosts: [{ name: 'bench', options: { socketPath: tmux.socketPath } }],
  });
  try {
    const page = await browser.newPage({ viewport: { width: 1920, height: 1200 } });
    await page.goto(dashboard.url);
    await page
      .locator('.card:not([data-status=unknown])')
      .nth(PANES - 1)
      .waitFor();
    await delay(WARM_UP_MS);
    return [await stateChange(tmux, page, askers), await stalledTab(tmux, page, flooder)];
  } finally {
    await browser.close();
    await dashboard.close();
  }
}

async function stateChange(tmux: Tmux, page: Page, askers: string[]): Promise<Row> {
  const [shown, polled] = [new Map<string, number>(), new Map<string, number>()];
  await page.exposeFunction('noteShown', (id: string, at: number) => shown.has(id) || shown.set(id, at));
  await page.evaluate(`new MutationObserver(() => {
    for (const card of document.querySelectorAll('.needs-you .card[data-status=waiting]:not([data-noted])')) {
      card.dataset.noted = '';
      noteShown(card.dataset.pane, Date.now());
    }
  }).observe(document.querySelector('main'), { childList: true, subtree: true })`);

  // The poller has it easy: it reads only the panes that will ask, over an open connection, and draws nothing.
  const poller = setInterval(async () => {
    for (const id of askers.filter((each) => !polled.has(each))) {
      const screen = await tmux.command('capture-pane', '-p', '-t', id);
      if (screen.join().includes('Continue?')) polled.set(id, Date.now());
    }
  }, POLL_MS);

  const asked = await Promise.all(
    askers.map(async (id, index) => {
      await delay(index * QUESTION_EVERY_MS + POLL_MS / ASKERS / 2);
      const at = Date.now();
      await tmux.command('send-keys', '-t', id, 'C-c');
      await until(() => shown.has(id) && polled.has(id), `pane ${id} to show as waiting`);
      await tmux.command('send-keys', '-t', id, 'Enter');
      return { id, at };
    }),
  ).finally(() => clearInterval(poller));

  const lag = (seen: Map<string, number>): number =>
    median(asked.map(({ id, at }) => Number(seen.get(id)) - at));
  const ratio = lag(polled) / lag(shown);
  return {
    work: `Dashboard: a state change reaches the page (${PANES} panes, ${PRINTERS} printing)`,
    measured: `${lag(shown)} ms`,
    baseline: `${lag(polled)} ms for a two-second poller`,
    ratio,
    target: 'at least 10× sooner',
    holds: ratio >= 10,
  };
}

/** Two tabs stall: Chromium's, stopped in the debugger, and one that asks for frames without reading them. */
async function stalledTab(tmux: Tmux, page: Page, flooderId: string): Promise<Row> {
  await tmux.sync();
  const flooder = tmux.pane(flooderId) as Pane;
  await flooder.press('Enter');
  await delay(WARM_UP_MS);

  const cards = await page.locator('.card').all();
  const keys = await Promise.all(cards.map(async (card) => Number(await card.getAttribute('data-key'))));
  const devtools = await page.context().newCDPSession(page);
  await devtools.send('Debugger.enable');
  await Promise.all([
    new Promise((paused) => devtools.once('Debugger.paused', paused)),
    devtools.send('Debugger.pause'),
  ]);
  const greedy = await greedyTab(page.url(), keys);
  const before = memoryInUse();
  let printed = 0;
  flooder.on('output', ({ data }) => {
    printed += data.length;
  });
  await delay(STALL_MS);
  const growth = Math.max(0, memoryInUse() - before);
  greedy.close();
  await flooder.press('Ctrl-c');

  await devtools.send('Debugger.resume');
  await page.locator('.xterm-rows', { hasText: 'flood over' }).waitFor();
  const ratio = growth / printed;
  return {
    work: "Dashboard: the server's memory while its tabs are stalled",
    measured: `${(growth / MB).toFixed(1)} MB more`,
    baseline: `${(printed / MB).toFixed(1)} MB printed meanwhile`,
    ratio,
    target: 'at most 0.1×',
    holds: ratio <= 0.1,
  };
}

async function greedyTab(link: string, allKeys: number[]): Promise<{ close(): void }> {
  const { origin, host, search } = new URL(link);
  const socket = new WebSocket(`ws://${host}/socket${search}`, { origin });
  await once(socket, 'open');
  socket.pause();
  const keys = allKeys.toSorted((a, b) => a - b);
  socket.send(JSON.stringify({ type: 'show', keys }));
  const asking = setInterval(() => {
    for (const key of keys.slice(0, PRINTERS + 2)) socket.send(JSON.stringify({ type: 'drawn', key }));
  }, 5);
  return {
    close(): void {
      clearInterval(asking);
      socket.terminate();
    },
  };
}

function memoryInUse(): number {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  // Buffers are released by the collection after the one that finds them unused.
  collect();
  collect();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

async function until(condition: () => boolean, what: string): Promise<void> {
  const deadline = Date.now() + 10 * POLL_MS;
  while (!condition()) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
    await delay(50);
  }
}
