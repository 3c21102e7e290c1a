// Nothing is queued for a tab. We note what has changed, and describe it afresh when the tab has room.

import type { WebSocket } from 'ws';
import type { Board } from './board.ts';
import { Feed } from './feed.ts';
import { Keyboard } from './keyboard.ts';
import { readPageMessage } from './page-message.ts';
import { HEARTBEAT_MS, type Key, type PageMessage, type ServerMessage } from './protocol.ts';

/** With this much still unwritten to its socket, a tab is sent nothing more. */
const MAX_UNSENT_BYTES = 256 * 1024;
const POLICY_VIOLATION = 1008;

/** One browser tab, for as long as its socket is open. */
export class Viewer {
  readonly #socket: WebSocket;
  readonly #board: Board;
  readonly #keyboard: Keyboard;
  readonly #feeds = new Map<Key, Feed>();
  readonly #changedPanes: Set<Key>;
  readonly #heartbeat: NodeJS.Timeout;
  #treeChanged = true;
  #updateDue = true;
  #blocked = false;
  #flushing: NodeJS.Immediate | undefined;

  constructor(socket: WebSocket, board: Board, allowInput: boolean) {
    this.#socket = socket;
    this.#board = board;
    this.#keyboard = new Keyboard(allowInput);
    this.#changedPanes = new Set(board.keys);
    this.#heartbeat = setInterval(this.#update, HEARTBEAT_MS);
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
    if (!message) this.#socket.close(POLICY_VIOLATION, 'Not a dashboard message.');
    else if (message.type === 'show') this.#show(new Set(message.keys));
    else if (message.type === 'drawn') this.#feeds.get(message.key)?.drawn();
    else if (message.type === 'acknowledge') this.#board.pane(message.key)?.acknowledge();
    else {
      this.#keyboard.enter(this.#board.pane(message.key), message).catch((error: Error) => {
        if (this.#hasRoom()) this.#send({ type: 'refused', message: error.message });
      });
    }
  }

  #show(keys: ReadonlySet<Key>): void {
    for (const key of this.#feeds.keys()) if (!keys.has(key)) this.#hide(key);
    for (const key of keys) {
      const pane = this.#board.pane(key);
      if (pane && !this.#feeds.has(key)) this.#feeds.set(key, new Feed(key, pane, this.#wake));
    }
    this.#wake();
  }

  #hide(key: Key): void {
    this.#feeds.get(key)?.dispose();
    this.#feeds.delete(key);
  }

  readonly #onTree = (): void => {
    this.#treeChanged = true;
    this.#update();
  };

  readonly #onPane = (key: Key): void => {
    this.#changedPanes.add(key);
    this.#update();
  };

  readonly #onRemoved = (key: Key): void => {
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
    const panes = [...this.#changedPanes].flatMap((key) => this.#board.paneView(key) ?? []);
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
    clearInterval(this.#heartbeat);
    clearImmediate(this.#flushing);
    this.#board.off('tree', this.#onTree).off('pane', this.#onPane).off('removed', this.#onRemoved);
    for (const key of this.#feeds.keys()) this.#hide(key);
  }
}
