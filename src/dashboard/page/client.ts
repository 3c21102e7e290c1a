// The page's one socket, and what it has told us.

import {
  type Frame,
  HEARTBEAT_MS,
  MAX_MESSAGE_BYTES,
  type PageMessage,
  type ServerMessage,
  type Update,
} from '../protocol.ts';
import { NOTHING_YET, updated } from './model.ts';
import { Store } from './store.ts';

/** `expired`: a dashboard is there, but not the one that made this link. */
type LinkState = 'connecting' | 'live' | 'lost' | 'expired';

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 5000;
const SILENCE_MS = 3 * HEARTBEAT_MS;
const UNAUTHORIZED = 401;

export const link = new Store<LinkState>('connecting');
export const model = new Store(NOTHING_YET);
export const settings = new Store({ allowInput: false, startedAt: 0 });
export const lastFrame = new Store<Frame | undefined>(undefined);
/** Something that the viewer asked for did not happen. */
export const problem = new Store<{ message: string } | undefined>(undefined);
/** The server's time. It stands still while we are cut off, as we do not know what lasts. */
export const clock = new Store(Date.now());

let socket: WebSocket | undefined;
let clockOffset = 0;
let retryMs = FIRST_RETRY_MS;
/** For giving up on a silent socket, or else for the next try. */
let timer: number | undefined;

setInterval(() => {
  if (link.value === 'live' && !document.hidden) clock.set(Date.now() + clockOffset);
}, 1000);

/** Opens the socket now, in place of any other. */
export function connect(): void {
  drop();
  socket = new WebSocket(`${location.origin.replace('http', 'ws')}/socket${location.search}`);
  socket.onmessage = ({ data }) => receive(JSON.parse(data));
  socket.onclose = lose;
  schedule(lose, SILENCE_MS);
}

/** Whether it was sent. Nothing is kept for later: by then the pane may be asking something else. */
export function send(message: PageMessage): boolean {
  if (link.value !== 'live' || !socket) return false;
  socket.send(JSON.stringify(message));
  return true;
}

/** Sends input, or says why not. */
export function enter(message: PageMessage): boolean {
  const fits = new Blob([JSON.stringify(message)]).size <= MAX_MESSAGE_BYTES;
  if (fits && send(message)) return true;
  const why = fits ? 'the dashboard is disconnected' : `it is over ${MAX_MESSAGE_BYTES / 2 ** 20} MiB`;
  problem.set({ message: `That was not sent: ${why}.` });
  return false;
}

function receive(message: ServerMessage): void {
  schedule(lose, SILENCE_MS);
  if (message.type === 'frame') lastFrame.set(message);
  else if (message.type === 'update') apply(message);
  else if (message.type === 'hello') settings.set(message);
  else problem.set({ message: message.message });
}

function apply(update: Update): void {
  retryMs = FIRST_RETRY_MS;
  clockOffset = update.now - Date.now();
  if (link.value !== 'live') clock.set(update.now);
  model.set(updated(model.value, update));
  link.set('live');
}

function lose(): void {
  drop();
  if (link.value !== 'expired') link.set('lost');
  schedule(connect, retryMs);
  retryMs = Math.min(retryMs * 2, LAST_RETRY_MS);
  void checkToken();
}

/** A browser never says why a socket was refused, but the page's own address does. */
async function checkToken(): Promise<void> {
  const signal = AbortSignal.timeout(LAST_RETRY_MS);
  const response = await fetch(location.href, { method: 'HEAD', signal }).catch(() => undefined);
  if (response?.status !== UNAUTHORIZED) return;
  drop();
  link.set('expired');
}

function drop(): void {
  clearTimeout(timer);
  if (!socket) return;
  socket.onmessage = null;
  socket.onclose = null;
  socket.close();
  socket = undefined;
}

function schedule(work: () => void, ms: number): void {
  clearTimeout(timer);
  timer = setTimeout(work, ms);
}
