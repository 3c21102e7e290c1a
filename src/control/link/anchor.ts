// Before 3.7, tmux crashes if it reports a subscription to a client whose session has just ended, unless the
// subscription is for one window. So there we subscribe for the session's current window, the anchor, and follow it.

import { ignore } from '../../common/timing.ts';
import type { Connection } from '../connection/connection.ts';
import type { Notification, Output, Unknown } from '../protocol/messages.ts';

/**
 * `swap-window` can take the anchor out of its session with no notification, and every subscription then falls
 * silent. This one changes every two seconds, so that silence can be told from a quiet server.
 */
const HEARTBEAT = { name: 'panewire-anchor', format: '#{e|/:#{T;l:%s},2} #{window_active}' };
const LONGEST_SILENCE_MS = 4000;

export class Anchor {
  readonly #client: Connection;
  readonly #onMove: (windowId: string) => Promise<unknown>;
  readonly #silence = setTimeout(() => void this.#find(), LONGEST_SILENCE_MS).unref();
  #windowId = '';
  /** Resolves once `onMove` has dealt with the first anchor. */
  readonly found: Promise<void>;

  constructor(client: Connection, onMove: (windowId: string) => Promise<unknown>) {
    this.#client = client;
    this.#onMove = onMove;
    client.on('message', (message) => this.#mayHaveMoved(message) && void this.#find());
    client.once('closed', () => clearTimeout(this.#silence));
    this.found = this.#find();
  }

  #mayHaveMoved(message: Output | Notification | Unknown): boolean {
    switch (message.type) {
      case 'session-changed':
        return true;
      case 'session-window-changed':
        return message.sessionId === this.#client.sessionId;
      case 'window-close':
      case 'unlinked-window-close':
        return message.windowId === this.#windowId;
      case 'subscription-changed':
        if (message.name !== HEARTBEAT.name) return false;
        this.#silence.refresh();
        return message.value.endsWith(' 0');
      default:
        return false;
    }
  }

  async #find(): Promise<void> {
    const client = this.#client;
    const replies = await client.request(['display-message', '-p', '#{window_id}']).catch(ignore);
    if (client.closedBy) return;
    this.#silence.refresh();
    const windowId = replies?.[0]?.[0];
    if (!windowId || windowId === this.#windowId) return;
    this.#windowId = windowId;
    client.send([['refresh-client', '-B', `${HEARTBEAT.name}:${windowId}:${HEARTBEAT.format}`]], ignore);
    await this.#onMove(windowId);
  }
}
