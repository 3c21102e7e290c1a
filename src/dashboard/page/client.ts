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
export const lastResponse = new Store<Extract<ServerMessage, { type: 'result' | 'refused' }> | undefined>(
  undefined,
);
/** The message to show when something that the viewer asked for did not happen. */
export const problem = new Store<{ message: string } | undefined>(undefined);
/** The server's time. It stands still while the page is disconnected, since the states on view may have ended. */
export const clock = new Store(Date.now());

let socket: WebSocket | undefined;
let clockOffset = 0;
let retryMs = FIRST_RETRY_MS;
/** While connected, this timer gives up on a silent socket; otherwise it starts the next attempt. */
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

/** Sends a message, and says whether it could. Nothing is kept for later: by then the pane may be asking something else. */
export function send(message: PageMessage): boolean {
  if (link.value !== 'live' || !socket) return false;
  socket.send(JSON.stringify(message));
  return true;
}

/** Sends input, or says why not. */
export function enter(message: PageMessage): void {
  const why = whyNotSent(message);
  if (why) problem.set({ message: why });
  else send(message);
}

/** Undefined if the message can be sent now. */
export function whyNotSent(message: PageMessage): string | undefined {
  if (link.value !== 'live' || !socket) return 'That was not sent: the dashboard is disconnected.';
  const fits = new Blob([JSON.stringify(message)]).size <= MAX_MESSAGE_BYTES;
  return fits ? undefined : `That was not sent: it is over ${MAX_MESSAGE_BYTES / 2 ** 20} MiB.`;
}

function receive(message: ServerMessage): void {
  schedule(lose, SILENCE_MS);
  if (message.type === 'frame') lastFrame.set(message);
  else if (message.type === 'update') apply(message);
  else if (message.type === 'hello') settings.set(message);
  else if (message.type === 'refused' && message.id === undefined) problem.set(message);
  else lastResponse.set(message);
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
