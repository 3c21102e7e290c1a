import { EventEmitter } from 'eventemitter3';
import { hasCode, PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import type { Connection } from '../../control/connection/connection.ts';
import { HOME_SESSION } from '../../control/link/attach.ts';
import type { Link } from '../../control/link/link.ts';
import type { Subscription } from '../../control/link/subscriptions.ts';
import type { Command } from '../../control/protocol/quote.ts';
import type { Server } from '../../control/server/server.ts';
import { learnAliases } from '../../control/workarounds/commander.ts';
import type { ProcessProbe } from '../../model/activity/probe.ts';
import { type ActivityRule, compileRules } from '../../model/activity/rules/index.ts';
import type { TreeDiff } from '../../model/tree/diff.ts';
import { isInView } from '../../model/tree/in-view.ts';
import { WHOLE_SERVER_FORMAT } from '../../model/tree/listing.ts';
import { LiveTree } from '../../model/tree/live-tree.ts';
import type { PaneState, Tree } from '../../model/tree/state.ts';
import type { Removable } from '../context.ts';
import { waitFor } from '../waits/wait.ts';
import { AllPanesWatch } from './all-panes-watch.ts';
import { type DriverContext, PaneDriver, type PaneEventDetails } from './pane-driver.ts';
import { onlyReads } from './read-only.ts';
import { Registry, type SessionSlot, type TreeEvents, type WindowSlot } from './registry.ts';
import { ShallowWatches } from './shallow-watches.ts';
import { Streams } from './streams.ts';

interface EngineSettings {
  readonly readOnly: boolean;
  readonly reconnect: boolean;
  /** Where `spawn` puts windows. */
  readonly session: string | undefined;
  readonly probe: ProcessProbe | undefined;
  readonly builtInRules: boolean;
  readonly shareSeen: boolean;
  readonly waitTimeout: number;
}

interface EngineEvents extends TreeEvents {
  pane: [type: keyof PaneEventDetails, pane: PaneDriver, details: object];
  disconnected: [error: PanewireError, reconnecting: boolean];
  reconnected: [restarted: boolean];
  warning: [message: string, error: unknown];
  /** The connection is closed for good. */
  ended: [];
}

/** Joins the link to the model, and the model to the panes' drivers. The handles turn its events into public ones. */
export class Engine extends EventEmitter<EngineEvents> implements DriverContext {
  readonly #link: Link;
  readonly #settings: EngineSettings;
  readonly #model: LiveTree;
  readonly #registry: Registry;
  readonly #streams: Streams;
  readonly #shallowWatches: ShallowWatches;
  readonly #allPanes: AllPanesWatch;
  #rules: readonly ActivityRule[] = [];
  /** Warnings that wait until `connect` has returned. */
  #earlyWarnings: [message: string, error: unknown][] | undefined = [];
  #wholeServer: Subscription | undefined;
  #awaitingReport = true;
  #restarted = false;

  constructor(link: Link, settings: EngineSettings) {
    super();
    this.#link = link;
    this.#settings = settings;
    this.#model = new LiveTree(
      () => link.ready(),
      (diff) => this.#changed(diff),
    );
    this.#registry = new Registry(this, (state) => this.#newDriver(state));
    this.#streams = new Streams(link, this.#registry, (message) => this.warn(message));
    this.#allPanes = new AllPanesWatch(this.#registry.panes);
    this.#shallowWatches = new ShallowWatches(this.#registry.panes, this.subscribe.bind(this));

    link.on('message', (message, from) => {
      if (message.type !== 'output' && message.type !== 'unknown')
        this.#model.notice(message, from === link.primary);
    });
    link.on('down', (error) => this.emit('disconnected', error, settings.reconnect));
    link.on('serverGone', () => this.#serverGone());
    link.on('up', () => this.#caughtUp().catch(ignore));
    link.on('ended', (reason) => this.#ended(reason));
    link.on('warning', (message, error) => this.warn(message, error));
  }

  get waitTimeout(): number {
    return this.#settings.waitTimeout;
  }

  get sharesSeen(): boolean {
    return this.#settings.shareSeen;
  }

  get version(): string {
    return this.#link.version;
  }

  /** Missing when the connection is a caller's own transport. */
  get server(): Server | undefined {
    return this.#link.server;
  }

  get connected(): boolean {
    return this.#link.primary !== undefined;
  }

  /** Why the connection is closed for good, once it is. */
  get ended(): PanewireError | undefined {
    return this.#link.ended;
  }

  get tree(): Tree {
    return this.#model.tree;
  }

  get probe(): ProcessProbe | undefined {
    return this.#settings.probe;
  }

  get rules(): readonly ActivityRule[] {
    return this.#rules;
  }

  /** The id or name of the session for new windows. A transport streams only the one that it is attached to. */
  get defaultSession(): string {
    const attached = this.server ? undefined : this.#link.primary?.sessionId;
    return this.#settings.session ?? attached ?? HOME_SESSION;
  }

  session(id: string): SessionSlot | undefined {
    return this.#registry.sessions.get(id);
  }

  window(id: string): WindowSlot | undefined {
    return this.#registry.windows.get(id);
  }

  pane(id: string): PaneDriver | undefined {
    return this.#registry.panes.get(id);
  }

  /** Connects. `signal` gives that up, with its reason. */
  async start(signal?: AbortSignal): Promise<void> {
    try {
      await waitFor<void>({ timeout: 0, signal }, ignore, (waiting) => this.#connect().then(waiting.resolve));
    } finally {
      // By then the caller has had its turn to add a listener.
      setImmediate(() => {
        const early = this.#earlyWarnings ?? [];
        this.#earlyWarnings = undefined;
        for (const warning of early) this.warn(...warning);
      });
    }
  }

  close(): Promise<void> {
    return this.#link.close();
  }

  /** The primary client, waiting a little for it if it has only just been lost. */
  ready(): Promise<Connection> {
    return this.#link.ready();
  }

  /** Gives a server that has outlived its last session a new one, and attaches to it. */
  revive(): Promise<void> {
    return this.#link.revive();
  }

  /** Resolves once the model matches the server. */
  refresh(): Promise<void> {
    return this.#model.refresh();
  }

  refreshPane(id: string): Promise<void> {
    return this.#model.refreshPane(id);
  }

  /** Streams all panes, present and future, until `unwatchAll`. */
  watchAll(): Promise<void> {
    return this.ended ? Promise.reject(this.ended) : this.#allPanes.watch(false);
  }

  /** Judges all panes now, and keeps a shallow watch on them and on future ones. */
  judgeAll(): Promise<void> {
    return this.ended ? Promise.reject(this.ended) : this.#allPanes.watch(true);
  }

  unwatchAll(): Promise<void> {
    return this.#allPanes.unwatch();
  }

  /** Streams all panes, present and future, until the returned function is called. */
  keepWatchingAll(): () => void {
    return this.#allPanes.keep();
  }

  followChanges(paneId: string): void {
    this.#shallowWatches.add(paneId);
  }

  isInView(pane: PaneDriver): boolean {
    return isInView(this.tree, pane.state);
  }

  /** Replaces the user's activity rules, for every pane. A mistake throws, and leaves the old rules. */
  setRules(rules: readonly ActivityRule[] | undefined): void {
    const builtIn = this.#settings.builtInRules;
    this.#rules = compileRules(rules, { builtIn, warn: (message, error) => this.warn(message, error) });
    for (const pane of this.#registry.panes.values()) pane.watching.setRules(this.#rules);
  }

  subscribe(format: string, onValue: (value: string) => void): Subscription {
    return this.#link.subscriptions.add(format, onValue);
  }

  paneEvent(pane: PaneDriver, type: keyof PaneEventDetails, details: object): void {
    this.emit('pane', type, pane, details);
  }

  warn(message: string, error?: unknown): void {
    if (this.#earlyWarnings) this.#earlyWarnings.push([message, error]);
    else this.emit('warning', message, error);
  }

  assertWritable(action: string): void {
    if (!this.#settings.readOnly) return;
    throw new PanewireError('READ_ONLY', `Cannot ${action}: this connection was opened with readOnly.`);
  }

  /** Runs a caller's own command, whatever it is, and gives its output lines. */
  command(command: Command): Promise<string[]> {
    return this.#settings.readOnly ? this.#readOnlyCommand(command) : this.#link.command(command);
  }

  /** Runs commands about a session, window or pane, unless that is gone: its id may by now be another's. */
  async request(subject: Removable | undefined, ...commands: Command[]): Promise<string[][]> {
    try {
      const primary = this.#link.primary ?? (await this.ready());
      if (subject?.gone) throw subject.gone;
      return await primary.request(...commands);
    } catch (error) {
      throw await this.explain(subject, error);
    }
  }

  /** Makes a change, and resolves once the model shows it. */
  async change(action: string, subject: Removable | undefined, ...commands: Command[]): Promise<string[][]> {
    this.assertWritable(action);
    const replies = await this.request(subject, ...commands);
    await this.refresh();
    return replies;
  }

  /** Does `work` under the attach lock. Changes that tmux announces to every control client need that. */
  async exclusively<T>(work: () => Promise<T>): Promise<T> {
    // While the link is down, its reconnect needs the lock.
    await this.ready();
    return this.server?.exclusively(work) ?? work();
  }

  /** Runs a command that may end sessions, and with them our own clients. Resolves once the model shows it. */
  async remove(subject: Removable, command: Command): Promise<void> {
    this.assertWritable(command[0].replace('-', ' a '));
    if (subject.gone) throw subject.gone;
    try {
      const primary = await this.ready();
      if (subject.gone) throw subject.gone;
      await this.#link.remove(primary, command);
    } catch (error) {
      throw await this.explain(subject, error);
    }
    await this.refresh().catch(() => this.refresh().catch(ignore));
  }

  /** The error to give for a failed command. If its subject had just gone, that is the cause. */
  async explain(subject: Removable | undefined, error: unknown): Promise<unknown> {
    if (hasCode(error, 'DISCONNECTED') && error.sent) return error;
    if (hasCode(error, 'COMMAND_FAILED') && subject) await this.refresh().catch(ignore);
    return subject?.gone ?? error;
  }

  /** Sent as the built-in command, so that an alias of the same name cannot make it do more. */
  async #readOnlyCommand(command: Command): Promise<string[]> {
    if (!onlyReads(command)) this.assertWritable(`run ${command[0]}`);
    return (await this.request(undefined, command)).flat();
  }

  async #connect(): Promise<void> {
    await this.#link.open();
    await this.refresh();
    this.#wholeServer = this.subscribe(WHOLE_SERVER_FORMAT, (value) => {
      this.#awaitingReport = false;
      this.#model.compare(value);
    });
    this.subscribe('#{command-alias}', () => void this.ready().then(learnAliases).catch(ignore));
    await this.#wholeServer.started;
  }

  #newDriver(state: PaneState): PaneDriver {
    const pane = new PaneDriver(this, this.#streams, state);
    this.#allPanes.added(pane);
    return pane;
  }

  #changed(diff: TreeDiff): void {
    this.#registry.apply(diff);
    if (diff.sessions.changed.length + diff.windows.changed.length > 0)
      for (const pane of this.#registry.panes.values()) pane.acknowledgeIfInView();
    this.#streams.reconcile();
    // tmux reports a subscription only when its value differs from the last report. If the server now went
    // back to that value, we would be left with the state in between.
    if (this.#awaitingReport) return;
    this.#awaitingReport = true;
    this.#wholeServer?.repeat();
  }

  #serverGone(): void {
    this.#restarted = true;
    this.#registry.loseServer();
    this.#model.clear();
  }

  async #caughtUp(): Promise<void> {
    await this.refresh();
    await this.#streams.reconcile();
    const restarted = this.#restarted;
    this.#restarted = false;
    this.emit('reconnected', restarted);
  }

  #ended(reason: PanewireError): void {
    this.#registry.end(reason);
    this.emit('ended');
  }
}
