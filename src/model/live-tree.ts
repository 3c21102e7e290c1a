// Notifications are cues and tmux is the truth: a burst of them leads to one listing, and the difference
// between two trees is the only source of events. So start-up, change and reconnect share one path.

import type { Channel } from '../control/channel.ts';
import type { Notification } from '../control/messages.ts';
import { ignore } from '../control/timing.ts';
import { diffTrees, EMPTY_TREE, type TreeDiff } from './diff.ts';
import { LIST_COMMANDS, readListing, splitRecords } from './listing.ts';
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
  #records: ReadonlySet<string> = new Set();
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

  /** `fromPrimary`: it is in step with the listings, as they share a stream. */
  notice(news: Notification, fromPrimary: boolean): void {
    if (NOT_ABOUT_THE_TREE.has(news.type)) return;
    // Every client hears all news but that of other sessions' layouts.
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
    await new Promise<void>((resolve, reject) => {
      // Applied at the reply's place in the stream, so that later notifications are not undone.
      channel.send(LIST_COMMANDS, (error, replies) => {
        try {
          if (error) throw error;
          const { tree, records } = readListing(replies, channel.version, this.tree);
          this.#records = records;
          this.#replace(tree);
          resolve();
        } catch (failure) {
          reject(failure);
        }
      });
    });
  }

  #replace(tree: Tree): void {
    const diff = diffTrees(this.tree, tree);
    this.tree = tree;
    if (diff) this.#onChange(diff);
  }
}
