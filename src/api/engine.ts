import { ignore } from '../common/timing.ts';
import { hasCode, messageOf, PanewireError } from '../control/errors.ts';
import type { Link } from '../control/link.ts';
import type { Command } from '../control/quote.ts';
import { type Subscription, Subscriptions } from '../control/subscriptions.ts';
import type { ProcessProbe } from '../model/activity/probe/types.ts';
import type { ActivityRule } from '../model/activity/rules/index.ts';
import type { TreeDiff } from '../model/diff.ts';
import { WHOLE_SERVER_FORMAT } from '../model/listing.ts';
import { LiveTree } from '../model/live-tree.ts';
import type { EventStream } from './event-stream.ts';
import { Listeners, type TmuxEvent, type TmuxEvents } from './events.ts';
import { Handles, type Mortal } from './handles.ts';
import { Streams } from './streams.ts';

interface EngineSettings {
  readonly readOnly: boolean;
  readonly reconnect: boolean;
  /** Where `spawn` puts windows. */
  readonly session: string | undefined;
  readonly probe: ProcessProbe | undefined;
  readonly rules: readonly ActivityRule[];
}

/** Joins the link to the model, and the model to the handles and their events. */
export class Engine {
  readonly link: Link;
  readonly settings: EngineSettings;
  readonly model: LiveTree;
  readonly handles = new Handles(this);
  readonly streams: Streams;
  readonly subscriptions: Subscriptions;
  readonly listeners = new Listeners<TmuxEvents>((error, event) => this.listenerFailed(error, event));
  readonly eventStreams = new Set<EventStream>();
  #wholeServer: Subscription | undefined;
  #awaitingReport = true;
  #restarted = false;

  constructor(link: Link, settings: EngineSettings) {
    this.link = link;
    this.settings = settings;
    this.model = new LiveTree(
      () => link.ready(),
      (diff) => this.#changed(diff),
    );
    this.streams = new Streams(link, this.handles, (message) => this.warn(message));
    this.subscriptions = new Subscriptions(link);

    link.on('message', (message, from) => {
      if (message.type !== 'output' && message.type !== 'unknown')
        this.model.notice(message, from === link.primary);
    });
    link.on('down', (error) => this.emit('disconnected', { error, reconnecting: settings.reconnect }));
    link.on('serverGone', () => this.#serverGone());
    link.on('up', () => this.#caughtUp().catch(ignore));
    link.on('ended', (reason) => this.#ended(reason));
    link.on('warning', (message, error) => this.warn(message, error));
  }

  async start(): Promise<void> {
    await this.link.open();
    await this.model.refresh();
    this.#wholeServer = this.subscriptions.add(WHOLE_SERVER_FORMAT, (value) => {
      this.#awaitingReport = false;
      this.model.compare(value);
    });
    await this.#wholeServer.started;
  }

  emit<Type extends keyof TmuxEvents>(type: Type, event: TmuxEvents[Type]): boolean {
    for (const stream of this.eventStreams) stream.push({ type, ...event } as TmuxEvent);
    return this.listeners.emit(type, event);
  }

  warn(message: string, error?: unknown): void {
    if (!this.emit('warning', { message, error })) process.emitWarning(message, 'PanewireWarning');
  }

  listenerFailed(error: unknown, event?: unknown): void {
    const message = `A listener threw: ${messageOf(error)}`;
    // A warning about a `warning` listener would never end.
    if (event instanceof Object && 'message' in event) process.emitWarning(message, 'PanewireWarning');
    else this.warn(message, error);
  }

  assertWritable(action: string): void {
    if (!this.settings.readOnly) return;
    throw new PanewireError('READ_ONLY', `Cannot ${action}: this connection was opened with readOnly.`);
  }

  /** Runs commands about something, unless it is gone: its id may by now be another's. */
  async request(subject: Mortal | undefined, ...commands: Command[]): Promise<string[][]> {
    try {
      const primary = this.link.primary ?? (await this.link.ready());
      if (subject?.gone) throw subject.gone;
      return await primary.request(...commands);
    } catch (error) {
      throw await this.explain(subject, error);
    }
  }

  /** Makes a change, and resolves once the model shows it. */
  async change(action: string, subject: Mortal | undefined, ...commands: Command[]): Promise<string[][]> {
    this.assertWritable(action);
    const replies = await this.request(subject, ...commands);
    await this.model.refresh();
    return replies;
  }

  /** For changes that tmux announces to every control client; see the attach lock. */
  async exclusively<T>(work: () => Promise<T>): Promise<T> {
    // While the link is down, its reconnect needs the lock.
    await this.link.ready();
    return this.link.server?.exclusively(work) ?? work();
  }

  /** A command that failed because its subject had just gone says so. */
  async explain(subject: Mortal | undefined, error: unknown): Promise<unknown> {
    if (hasCode(error, 'DISCONNECTED') && error.sent) return error;
    if (hasCode(error, 'COMMAND_FAILED') && subject) await this.model.refresh().catch(ignore);
    return subject?.gone ?? error;
  }

  #changed(diff: TreeDiff): void {
    this.handles.apply(diff);
    this.streams.reconcile();
    // tmux reports a subscription only when its value differs from the last report. If the server now went
    // back to that value, we would be left with the state in between.
    if (this.#awaitingReport) return;
    this.#awaitingReport = true;
    this.#wholeServer?.repeat();
  }

  #serverGone(): void {
    this.#restarted = true;
    this.handles.loseServer();
    this.model.clear();
  }

  async #caughtUp(): Promise<void> {
    await this.model.refresh();
    await this.streams.reconcile();
    const restarted = this.#restarted;
    this.#restarted = false;
    this.emit('reconnected', { restarted });
  }

  #ended(reason: PanewireError): void {
    this.handles.end(reason);
    for (const stream of this.eventStreams) stream.end();
  }
}
