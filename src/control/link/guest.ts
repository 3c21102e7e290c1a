// When a command names no client or session, tmux picks the one that was used last (cmd-find.c), and attaching
// counts as use. So after each of our attaches a person's scripts, and a bare `tmux attach`, would go astray.
// This file puts the order back, and keeps our clients in the session where they are noticed least.

import { Mutex } from '../../common/mutex.ts';
import { ignore } from '../../common/timing.ts';
import { NO_OPERATION } from '../connection/channel.ts';
import type { Connection } from '../connection/connection.ts';
import type { Notification, Output, Unknown } from '../protocol/messages.ts';
import {
  PERSON_FORMAT,
  type Person,
  readOccupancy,
  SESSION_USE_FORMAT,
  type SessionUse,
} from '../protocol/occupancy.ts';
import { hasQuirk } from '../protocol/quirks.ts';
import type { Command } from '../protocol/quote.ts';
import type { Survey } from '../server/survey.ts';
import { unless } from '../workarounds/safe-commands.ts';
import { leastNoticed, type Situation } from './placement.ts';
import { SessionOrder } from './session-order.ts';
import type { Subscription, Subscriptions } from './subscriptions.ts';

/** What a `Guest` needs of its link. */
export interface GuestLink {
  clients(): { readonly primary: Connection | undefined; readonly guard: Connection | undefined };
  readonly subscriptions: Subscriptions;
  /** Whether the primary client may change its session: no pane streams through it, and no caller chose it. */
  mayMove(): boolean;
  /** Attaches a client to the session, and detaches it again. */
  visit(sessionId: string): Promise<void>;
}

/** tmux announces no key press, but the time of a session's last use changes with one. */
const KEY_PRESSES_FORMAT = '#{S:#{session_activity}}';

export class Guest {
  /** The primary client is changing its session, so no pane should begin to stream through it. */
  moving = false;
  readonly #link: GuestLink;
  /** Moves and restorations of the order, one at a time. */
  readonly #steps = new Mutex();
  #order = new SessionOrder();
  #attachesPending = 0;
  #orderDisturbed = false;
  /** Reports key presses, while we wait for one. */
  #keyPresses: Subscription | undefined;
  #nextMove: Promise<void> | undefined;

  constructor(link: GuestLink) {
    this.#link = link;
  }

  /** The session for a link's first client. */
  choose(survey: Survey): SessionUse | undefined {
    const outranked = hasQuirk(survey.version, 'cannotPressClientKey') ? survey.people : [];
    return leastNoticed({ ...this.#order.update(survey, survey.latestSessionId), outranked });
  }

  forgetServer(): void {
    this.#order = new SessionOrder();
  }

  /** Runs `attach`, which attaches clients to the session. The last of a burst then puts the order back. */
  async attaching<T>(sessionId: string, attach: () => Promise<T>): Promise<T> {
    this.#attachesPending++;
    try {
      if (!this.#order.knows(sessionId) || this.#attachesPending === 1) await this.#read().catch(ignore);
      this.#noteAttach(sessionId);
      return await attach();
    } finally {
      if (--this.#attachesPending === 0) await this.#steps.run(() => this.#restoreOrder().catch(ignore));
    }
  }

  notice(message: Output | Notification | Unknown): void {
    if (message.type !== 'client-session-changed' && message.type !== 'client-detached') return;
    const isPerson = !message.client.startsWith('client-');
    if (isPerson) void this.reconsider();
  }

  /** Moves our clients if there is now a better session for them. Never rejects. */
  reconsider(): Promise<void> {
    this.#nextMove ??= this.#steps.run(async () => {
      this.#nextMove = undefined;
      await this.#moveToBest(() => this.#link.mayMove(), []).catch(ignore);
      await this.#restoreOrder().catch(ignore);
    });
    return this.#nextMove;
  }

  /** Moves our clients out of sessions that are about to end, so that other callers notice no disconnect. */
  async leave(ending: readonly string[]): Promise<void> {
    const { primary, guard } = this.#link.clients();
    if (![primary, guard].some((client) => client && ending.includes(client.sessionId))) return;
    // Our caller holds the attach lock, for which a step may be waiting, so this move cannot queue behind the steps.
    await this.#moveToBest(() => true, ending).catch(ignore);
    void this.reconsider();
  }

  async #moveToBest(mayMove: () => boolean, avoided: readonly string[]): Promise<void> {
    const situation = await this.#read();
    const sessions = situation?.sessions.filter(({ id }) => !avoided.includes(id)) ?? [];
    const best = situation && leastNoticed({ ...situation, sessions });
    const { primary, guard } = this.#link.clients();
    const away = [primary, guard].filter((client) => client && client.sessionId !== best?.id);
    if (!best || away.length === 0 || !mayMove()) return;

    this.moving = true;
    this.#noteAttach(best.id);
    try {
      // The notification of the new session can follow the reply, so one more round trip waits for it.
      for (const client of away) await client?.request(['switch-client', '-E', '-t', best.id]);
      await primary?.request(NO_OPERATION);
    } finally {
      this.moving = false;
    }
  }

  async #restoreOrder(): Promise<void> {
    if (!this.#orderDisturbed) return;
    const situation = await this.#read();
    if (!situation) return;
    this.#orderDisturbed = false;

    const { attachTarget, overtaken } = situation;
    // A visit would clear the mark, and losing that is worse.
    if (attachTarget && overtaken && !attachTarget.marked) {
      this.#order.entering(attachTarget.id);
      await this.#link.visit(attachTarget.id).catch(ignore);
    }
    const { primary } = this.#link.clients();
    for (const person of situation.people) {
      if (primary && !person.expectsKey)
        await primary.request(makeLatest(person, primary.version)).catch(ignore);
    }
  }

  #noteAttach(sessionId: string): void {
    this.#orderDisturbed = true;
    this.#order.entering(sessionId);
  }

  async #read(): Promise<Situation | undefined> {
    const { primary, guard } = this.#link.clients();
    if (!primary) return undefined;
    const replies = await primary.request(
      ['list-sessions', '-F', SESSION_USE_FORMAT],
      ['list-clients', '-F', PERSON_FORMAT],
    );
    const situation = this.#order.update(readOccupancy(replies.flat().join('\n')));
    const newest = Math.max(primary.createdAt, guard?.createdAt ?? 0);
    const outranked = hasQuirk(primary.version, 'cannotPressClientKey')
      ? situation.people.filter(({ activeAt }) => activeAt <= newest)
      : [];
    this.#awaitKey(outranked.length > 0);
    return { ...situation, outranked, current: primary.sessionId };
  }

  /** Once an outranked person presses a key, we can share their session. */
  #awaitKey(wanted: boolean): void {
    if (wanted)
      this.#keyPresses ??= this.#link.subscriptions.add(KEY_PRESSES_FORMAT, () => void this.reconsider());
    else {
      this.#keyPresses?.end();
      this.#keyPresses = undefined;
    }
  }
}

/** The command that makes the person's session the latest one, and their client too if this tmux has a way. */
function makeLatest({ client, sessionId }: Person, version: string): Command {
  const session = `${sessionId}:`;
  if (hasQuirk(version, 'cannotPressClientKey')) {
    // The person switches to the session that they are in, unless they have just left it.
    const hasLeft = `#{?#{m:*#,${client}#,*,#,#{session_attached_list}#,},0,1}`;
    return unless(session, hasLeft, [['switch-client', '-E', '-c', client, '-t', sessionId]]);
  }
  // Any key counts as the person's activity. These two are bound to nothing, and tmux passes them to no program.
  const press = (key: string): Command => ['send-keys', '-K', '-c', client, key];
  if (!hasQuirk(version, 'typesUnboundUserKey')) return press('User999');
  // A mouse key without a position is taken to be for pane %0, whose program would get it if it wants the mouse.
  return unless(session, '#{&&:#{==:#{pane_id},%0},#{mouse_any_flag}}', [press('TripleClick11Border')]);
}
