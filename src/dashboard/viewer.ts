// No state or screen is queued for a tab. The server notes which panes have changed, and sends their present state when
// the tab's socket has room.

import type { WebSocket } from 'ws';
import { messageOf, PanewireError } from '../common/errors.ts';
import { Mutex } from '../common/mutex.ts';
import { Actions } from './actions.ts';
import type { Board } from './board.ts';
import { FrameFeed } from './frame-feed.ts';
import { lookUp } from './lookups.ts';
import { readPageMessage } from './page-message.ts';
import {
  HEARTBEAT_MS,
  type Lookup,
  type PageMessage,
  type PaneKey,
  type Results,
  type ServerMessage,
} from './protocol.ts';

/** With this much still unwritten to its socket, a tab is sent nothing more. */
const MAX_UNSENT_BYTES = 256 * 1024;
/** A tab's lookups take turns, and so many may be waiting. */
const MAX_LOOKUPS = 16;
/** Results and refusals cannot be skipped as screens are, so a tab that leaves this much unread is cut off. */
const MAX_BACKLOG_BYTES = 16 * 1024 * 1024;
const POLICY_VIOLATION = 1008;

/** One browser tab, for as long as its socket is open. */
export class Viewer {
  readonly #socket: WebSocket;
  readonly #board: Board;
  readonly #actions: Actions;
  readonly #lookups = new Mutex();
  readonly #gone = new AbortController();
  readonly #feeds = new Map<PaneKey, FrameFeed>();
  readonly #changedPanes: Set<PaneKey>;
  readonly #heartbeat: NodeJS.Timeout;
  #lookupCount = 0;
  #treeChanged = true;
  #updateDue = true;
  #blocked = false;
  #flushing: NodeJS.Immediate | undefined;

  constructor(socket: WebSocket, board: Board, allowInput: boolean) {
    this.#socket = socket;
    this.#board = board;
    this.#actions = new Actions(board, allowInput);
    this.#changedPanes = new Set(board.panes.map(({ key }) => key));
    this.#heartbeat = setInterval(this.#update, HEARTBEAT_MS);
    board.tabOpened();
    board.on('tree', this.#onTree).on('pane', this.#onPane).on('removed', this.#onRemoved);
    socket.on('message', (data) => this.#receive(readPageMessage(String(data))));
    // ws has already begun to close the socket, with the code that says why.
    socket.on('error', () => {});
    socket.on('close', () => this.#dispose());
    this.#send({ type: 'hello', allowInput, startedAt: board.startedAt });
    this.#wake();
  }

  #receive(message: PageMessage | undefined): void {
    if (this.#socket.readyState !== this.#socket.OPEN) return;
    if (message) this.#dispatch(message);
    else this.#socket.close(POLICY_VIOLATION, 'Not a dashboard message.');
  }

  #dispatch(message: PageMessage): void {
    switch (message.type) {
      case 'show':
        this.#show(new Set(message.keys));
        break;
      case 'drawn':
        this.#feeds.get(message.key)?.drawn();
        break;
      case 'acknowledge':
      case 'dismiss':
        this.#markSeen(message);
        break;
      case 'history':
      case 'find':
      case 'search':
        void this.#respond(message.id, this.#lookUp(message));
        break;
      default:
        void this.#respond('id' in message ? message.id : undefined, this.#actions.perform(message));
    }
  }

  /** What has come since the tab drew the pane has not been seen, so an old stamp does nothing. */
  #markSeen({ type, key, stamp }: Extract<PageMessage, { type: 'acknowledge' | 'dismiss' }>): void {
    const tracked = this.#board.pane(key);
    if (tracked?.closed) {
      if (type === 'dismiss') this.#board.forget(tracked);
    } else if (tracked?.stamp === stamp) void tracked.pane[type]();
  }

  async #lookUp(lookup: Lookup): Promise<Results[Lookup['type']]> {
    if (this.#lookupCount >= MAX_LOOKUPS)
      throw new PanewireError('LIMIT', 'Too many earlier searches are still under way.');
    this.#lookupCount++;
    const { signal } = this.#gone;
    return this.#lookups.run(() => lookUp(this.#board, lookup, signal)).finally(() => this.#lookupCount--);
  }

  async #respond(id: number | undefined, work: Promise<Results[keyof Results]>): Promise<void> {
    const response = await work.then(
      (result): ServerMessage | undefined => (id === undefined ? undefined : { type: 'result', id, result }),
      (error): ServerMessage => ({ type: 'refused', id, message: messageOf(error) }),
    );
    if (this.#socket.bufferedAmount > MAX_BACKLOG_BYTES) this.#socket.terminate();
    else if (response) this.#send(response);
  }

  #show(keys: ReadonlySet<PaneKey>): void {
    for (const key of this.#feeds.keys()) if (!keys.has(key)) this.#hide(key);
    for (const key of keys) {
      const tracked = this.#board.pane(key);
      if (tracked && !this.#feeds.has(key)) this.#feeds.set(key, new FrameFeed(tracked, this.#wake));
    }
    this.#wake();
  }

  #hide(key: PaneKey): void {
    this.#feeds.get(key)?.dispose();
    this.#feeds.delete(key);
  }

  readonly #onTree = (): void => {
    this.#treeChanged = true;
    this.#update();
  };

  readonly #onPane = (key: PaneKey): void => {
    this.#changedPanes.add(key);
    this.#update();
  };

  readonly #onRemoved = (key: PaneKey): void => {
    this.#changedPanes.delete(key);
    this.#hide(key);
  };

  readonly #update = (): void => {
    this.#updateDue = true;
    this.#wake();
  };

  /** All that one burst from tmux changes goes out together. */
  readonly #wake = (): void => {
    if (!this.#blocked) this.#flushing ??= setImmediate(() => this.#flush());
  };

  /** States go before screens, so that no flood can delay them. */
  #flush(): void {
    this.#flushing = undefined;
    if (this.#updateDue && this.#hasRoom()) this.#sendUpdate();
    for (const feed of this.#feeds.values()) {
      const frame = this.#hasRoom() && feed.take();
      if (frame) this.#send(frame);
    }
  }

  #sendUpdate(): void {
    const hosts = this.#treeChanged ? this.#board.hostViews() : undefined;
    const panes = [...this.#changedPanes].flatMap((key) => this.#board.pane(key)?.view() ?? []);
    this.#changedPanes.clear();
    this.#treeChanged = false;
    this.#updateDue = false;
    this.#send({ type: 'update', now: Date.now(), hosts, panes });
  }

  #hasRoom(): boolean {
    this.#blocked ||= this.#socket.bufferedAmount > MAX_UNSENT_BYTES;
    return !this.#blocked;
  }

  #send(message: ServerMessage): void {
    this.#socket.send(JSON.stringify(message), (error) => {
      if (error || !this.#blocked || this.#socket.bufferedAmount > MAX_UNSENT_BYTES) return;
      this.#blocked = false;
      this.#wake();
    });
  }

  #dispose(): void {
    this.#gone.abort();
    clearInterval(this.#heartbeat);
    clearImmediate(this.#flushing);
    this.#board.tabClosed();
    this.#board.off('tree', this.#onTree).off('pane', this.#onPane).off('removed', this.#onRemoved);
    for (const key of this.#feeds.keys()) this.#hide(key);
  }
}
