// Notifications only say that something changed. A burst of them leads to one listing, and the difference
// between two trees is the only source of events. So start-up, change and reconnect share one path.

import { ignore } from '../../common/timing.ts';
import type { Channel, ReplyHandler } from '../../control/connection/channel.ts';
import type { Notification } from '../../control/protocol/messages.ts';
import { changedFields, diffTrees, EMPTY_TREE, type TreeDiff } from './diff.ts';
import {
  isRecordOf,
  LIST_COMMANDS,
  listPaneCommand,
  readListing,
  readPane,
  recordsOfReply,
  splitRecords,
} from './listing.ts';
import { withLayout, withRename } from './patch.ts';
import type { Tree } from './state.ts';

const NOT_ABOUT_THE_TREE = new Set<Notification['type']>([
  'pause',
  'continue',
  'pane-mode-changed',
  'paste-buffer-changed',
  'paste-buffer-deleted',
  'message',
  'config-error',
  'subscription-changed',
  'exit',
]);

export class LiveTree {
  tree: Tree = EMPTY_TREE;
  readonly #channel: () => Promise<Channel>;
  readonly #onChange: (diff: TreeDiff) => void;
  #records = new Set<string>();
  #listing: Promise<void> | undefined;
  #nextListing: Promise<void> | undefined;

  constructor(channel: () => Promise<Channel>, onChange: (diff: TreeDiff) => void) {
    this.#channel = channel;
    this.#onChange = onChange;
  }

  /** Resolves once a listing made after this call has been applied. Calls in a burst share one. */
  refresh(): Promise<void> {
    this.#nextListing ??= (this.#listing ?? Promise.resolve()).catch(ignore).then(() => this.#list());
    return this.#nextListing;
  }

  /** Brings one pane's own fields up to date, at a cost that does not grow with the server. */
  async refreshPane(paneId: string): Promise<void> {
    const channel = await this.#channel();
    await applyReply(
      (onReply) => channel.sendAhead([listPaneCommand(paneId)], onReply),
      ([lines = []]) => {
        const [record] = recordsOfReply(lines, channel.version);
        const known = this.tree.panes.get(paneId);
        if (!record || !known) return;
        const { pane } = readPane(record, this.tree);
        // A move changes windows too, and is left to the listing that follows it.
        if (pane.windowId !== known.windowId || changedFields(known, pane).length === 0) return;
        for (const old of this.#records) if (isRecordOf(paneId, old)) this.#records.delete(old);
        this.#records.add(record);
        this.#replace({ ...this.tree, panes: new Map(this.tree.panes).set(paneId, pane) });
      },
    );
  }

  /** Takes a notification. One from the primary client is in order with the listings, which come on that client. */
  notice(news: Notification, fromPrimary: boolean): void {
    if (NOT_ABOUT_THE_TREE.has(news.type)) return;
    // The primary client hears of every change except the layouts of other sessions.
    if (!fromPrimary && news.type !== 'layout-change') return;

    const renamed = withRename(this.tree, news);
    if (renamed) {
      this.#replace(renamed);
      return;
    }
    if (news.type === 'layout-change' && fromPrimary) this.#replace(withLayout(this.tree, news));
    this.refresh().catch(ignore);
  }

  /** Takes a value of `WHOLE_SERVER_FORMAT`, and lists again if it differs from the last listing. */
  compare(value: string): void {
    const reported = new Set(splitRecords(value));
    const same =
      reported.size === this.#records.size && [...reported].every((record) => this.#records.has(record));
    if (!same) this.refresh().catch(ignore);
  }

  clear(): void {
    this.#records = new Set();
    this.#replace(EMPTY_TREE);
  }

  async #list(): Promise<void> {
    const channel = await this.#channel().finally(() => {
      this.#listing = this.#nextListing;
      this.#nextListing = undefined;
    });
    await applyReply(
      (onReply) => channel.send(LIST_COMMANDS, onReply),
      (replies) => {
        const { tree, records } = readListing(replies, channel.version, this.tree);
        this.#records = records;
        this.#replace(tree);
      },
    );
  }

  #replace(tree: Tree): void {
    const diff = diffTrees(this.tree, tree);
    this.tree = tree;
    if (diff) this.#onChange(diff);
  }
}

/** Applies a reply at its place in the stream, so that it cannot undo a later notification. */
function applyReply(
  send: (onReply: ReplyHandler) => void,
  apply: (replies: string[][]) => void,
): Promise<void> {
  return new Promise((resolve, reject) => {
    send((error, replies) => {
      try {
        if (error) throw error;
        resolve(apply(replies));
      } catch (failure) {
        reject(failure);
      }
    });
  });
}
