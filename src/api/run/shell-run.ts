import { randomUUID } from 'node:crypto';
import { PanewireError } from '../../common/errors.ts';
import { ignore, settlesWithin } from '../../common/timing.ts';
import type { Inspection } from '../../model/activity/types.ts';
import type { InputWriter, PaneExit } from '../context.ts';
import { listen, screenOf, type Waiting } from '../waits/wait.ts';
import { Collector } from './collector.ts';
import { type ClearedLine, clearLine, isBare, keysFor, restoreDraft } from './command-line.ts';
import {
  exitCodeOf,
  type Marker,
  type MarkerSink,
  readEnding,
  readStart,
  START_MARKER,
  type Start,
} from './markers.ts';
import { withoutFarewell, withoutJobNotices, withoutPrompt } from './notices.ts';
import {
  assertAlive,
  nextPrompt,
  type RunContext,
  reachPrompt,
  SUPPORTED_SHELLS,
  showsPrompt,
  untilOutputShows,
} from './prompt.ts';
import { mayHaveEnded, outlivedRun } from './recovery.ts';
import type { Command, RunOptions, RunResult } from './types.ts';
import { type Call, directLine, Loader, type Place, readFeed, type Syntax } from './wrapper.ts';

/**
 * A run goes through these states in order, leaving out those that it does not need.
 *
 * - `preparing`: waiting for a prompt with nothing typed at it.
 * - `loading`: the loader's line has been typed. A shell that has the helpers needs none for a short command.
 * - `starting`: the command has been sent, and its start marker is due.
 * - `tracing`: under `set -x`, the shell is still tracing the wrapper.
 * - `running`: what the pane prints is the command's output.
 * - `asking`: a prompt has come without the end marker, so that shell is being asked how the run ended.
 *   If the command itself started that shell, the run goes back to `running`.
 * - `leaving`: the result is known, and the shell is exiting.
 * - `ended`: the result is known.
 */
type State = 'preparing' | 'loading' | 'starting' | 'tracing' | 'running' | 'asking' | 'leaving' | 'ended';

/** What a loader says once it is reading. */
type Feed = ReturnType<typeof readFeed>;

/** A shell that has not reacted to a typed line after this long is given up. */
const START_MS = 15_000;

/** While a typed line gets no answer, the pane is checked this often for a prompt that has come in its place. */
const RECHECK_MS = 500;

/** A loader whose marker was skipped gives up by itself, and has run nothing. */
const MOST_LOADER_TRIES = 2;

/** A known result waits this long for the shell to leave, or for a draft to be typed again. */
const TIDYING_MS = 3000;

/** The random end of a UUID. */
const NONCE_LENGTH = 12;

/** One command in a pane's shell. `enter` and `finish` are its steps; the handlers below them change its state. */
export class ShellRun implements MarkerSink {
  /** The reading of the pane's fields, if the end marker has begun it. */
  fields: Promise<void> | undefined;
  readonly #context: RunContext;
  readonly #command: Command;
  readonly #options: RunOptions;
  readonly #waiting: Waiting<RunResult>;
  readonly #output: Collector;
  #state: State = 'preparing';
  #nonce = '';
  // What the shell has said so far.
  #feed: Feed | undefined;
  #start: Start | undefined;
  #answer: Marker | undefined;
  #result: RunResult | undefined;
  /** What the pane has done since `finish` last looked: printed, and perhaps come to rest at a prompt. */
  #news: 'none' | 'output' | 'prompt' = 'output';
  /** Tells `finish` that it has something to look at. */
  #wake: () => void = ignore;

  constructor(context: RunContext, command: Command, options: RunOptions, waiting: Waiting<RunResult>) {
    this.#context = context;
    this.#command = command;
    this.#options = options;
    this.#waiting = waiting;
    // The screen shows the command's last line just above its output.
    const heading = typeof command === 'string' ? command.trim().split('\n').at(-1) : command.at(-1);
    this.#output = new Collector(context.pane, context, options, waiting, heading);
  }

  /** Whether the shell has been given the command, and so may run it whatever becomes of the caller. */
  get sent(): boolean {
    return this.#state !== 'preparing' && this.#state !== 'loading';
  }

  /** Resolves once the command has started, so that later input reaches the command and not the prompt. */
  async enter(writer: InputWriter): Promise<void> {
    for (let tries = 1; !this.sent; tries++) {
      if (tries > MOST_LOADER_TRIES) throw this.#notStarted();
      await reachPrompt(this.#context);
      this.#context.tracker.runComing();
      const line = await clearLine(this.#context, writer);
      assertAlive(this.#context);
      if (tries === 1) this.#beforeTyping();
      await this.#type(writer, line);
    }
    if (!(await this.#untilShell(() => this.#state !== 'starting' || this.#waiting.ended)))
      throw this.#notStarted();
  }

  /** Resolves once the command has ended, or the caller has left. */
  async finish(): Promise<void> {
    const { pane, memory, shell } = this.#context;
    let askedStranger = false;
    while (!this.#result && !this.#waiting.ended) {
      if (this.#news !== 'prompt') {
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      }
      this.#news = 'none';
      // A shell that the command itself has started is asked once, and only if the probe cannot tell.
      const question = { pid: shell.pid, askStranger: !askedStranger };
      const isDue = async (): Promise<boolean> =>
        this.#state === 'running' &&
        (await mayHaveEnded(this.#context, question)) &&
        this.#state === 'running';
      if (!(await isDue())) continue;
      await pane.enqueue(async (writer) => {
        if (!(await isDue())) return;
        askedStranger = true;
        await this.#ask(writer);
      });
    }
    if (!this.#result) return;
    if (this.#state === 'leaving') await nextPrompt(this.#context, TIDYING_MS);
    if (memory.draft) await settlesWithin(restoreDraft(this.#context), TIDYING_MS);
    this.#waiting.resolve(this.#result);
  }

  #beforeTyping(): void {
    const { pane, mirror, tracker, shell } = this.#context;
    const waiting = this.#waiting;
    this.#options.onTyped?.(pane.id);
    waiting.defer(mirror.hold());
    waiting.defer(() => this.#wake());
    // A loader must be answered even if the caller has left, or the shell would sit out the loader's timeout.
    waiting.defer(() => this.#state === 'loading' || shell.unfollow(this));
    listen(waiting, mirror, 'gap', () => this.#gap());
    listen(waiting, mirror, 'seeded', () => this.#changed());
    listen(waiting, tracker, 'sample', (sample: Inspection) => this.#sampled(sample));
    listen(
      waiting,
      pane.events,
      'exit',
      (exit: PaneExit) => void this.#paneExited(exit).catch(waiting.reject),
    );
    listen(waiting, pane.events, 'respawn', () => waiting.reject(this.#lost('was respawned')));
  }

  /** Leaves the state at `loading` if the shell has not taken the command. */
  async #type(writer: InputWriter, { place, lostStatus }: ClearedLine): Promise<void> {
    const { mirror, shell } = this.#context;
    const command = this.#command;
    const nonce = randomUUID().slice(-NONCE_LENGTH);
    // Running the wrapper replaces a pipeline's statuses. Setting them again costs processes.
    const status = lostStatus ?? (/pipestatus/i.test(String(command)) ? shell.status : undefined);
    const call: Call = {
      nonce,
      command,
      status,
      syntax: shell.syntax,
      hidden: this.#options.hidden === true,
    };
    const direct = shell.atPrompt ? directLine(call, place) : undefined;
    this.#nonce = nonce;
    shell.follow(nonce, this);
    if (direct) return this.#send(writer, keysFor(direct, mirror), 'starting');

    const loader = new Loader(nonce, place, command);
    const feed = await this.#load(writer, loader, place, 'loading');
    if (!feed) return;
    const fed = { ...call, syntax: feed.syntax, status: status ?? { code: feed.status, pipeline: [] } };
    if (this.#waiting.ended) await writer.write(loader.asking(feed.syntax, fed.status.code, feed.place));
    else await this.#send(writer, loader.running(fed, feed.place), 'starting');
  }

  /** Asks the shell at the prompt how the run ended. That also gives it the helpers and hooks again. */
  async #ask(writer: InputWriter): Promise<void> {
    const context = this.#context;
    const { mirror, shell, tracker } = context;
    const { shell: seen } = await tracker.inspect();
    if (this.#state !== 'running') return;
    const hasOutlived = outlivedRun(context, seen);
    this.#state = 'asking';
    const answer = await this.#getAnswer(writer);
    if (this.#state !== 'asking') return;

    const { exitCode, left } = readEnding(answer?.value ?? '');
    const isOurs = answer && (exitCode !== undefined || answer.pid === (shell.pid ?? answer.pid));
    if (!answer || !(isOurs || hasOutlived)) {
      this.#state = 'running';
      // Whatever had the terminal was no shell, and may have printed more meanwhile.
      if (!answer) this.#output.markIncomplete();
      else await reachPrompt(context).catch(ignore);
      return;
    }
    if (exitCode === undefined && !this.#start) throw this.#lost('lost its connection');
    if (!isOurs) shell.lost();
    // The same process without the run's nonce has replaced itself, which only a successful `exec` does.
    const result = this.#resultOf(exitCode ?? (isOurs ? 0 : exitCodeOf(left.code)));
    await reachPrompt(context).catch(ignore);
    this.#end({
      ...result,
      output: withoutPrompt(result.output, mirror.text().beforeCursor, shell.promptRows),
    });
  }

  async #getAnswer(writer: InputWriter): Promise<Marker | undefined> {
    const line = await clearLine(this.#context, writer).catch(ignore);
    if (!line || this.#state !== 'asking') return undefined;
    const loader = new Loader(this.#nonce, line.place);
    const feed = await this.#load(writer, loader, line.place, 'asking');
    if (!feed) return undefined;
    this.#answer = undefined;
    // Only an interrupt makes a shell skip the end marker, so our own Ctrl-C has changed nothing.
    await this.#send(writer, loader.asking(feed.syntax, feed.status, feed.place), this.#state);
    await this.#untilShell(() => this.#answer !== undefined || this.#waiting.ended);
    return this.#answer;
  }

  /** Types the loader, and resolves once it is reading; to nothing if it has given up, or never ran. */
  async #load(
    writer: InputWriter,
    loader: Loader,
    place: Place,
    state: State,
  ): Promise<{ syntax: Syntax; status: number; place: Place } | undefined> {
    const { mirror, memory } = this.#context;
    this.#feed = undefined;
    await this.#send(writer, keysFor(loader.line, mirror), state);
    await this.#untilShell(() => this.#feed !== undefined);
    const feed = this.#feed as Feed | undefined;
    const { rows, beforeCursor } = mirror.text();
    if (!feed || (beforeCursor !== '' && isBare(this.#context))) return undefined;
    memory.sideways = loader.wentSideways(rows);
    return { ...feed, place: { ...place, sideways: memory.sideways } };
  }

  #send(writer: InputWriter, keys: string, next: State): Promise<void> {
    this.#state = next;
    const sent = writer.write(keys);
    this.#context.pane.events.emit('wrapped', START_MARKER);
    return sent;
  }

  /** Resolves to false if a bare prompt comes first, or if nothing comes in time. */
  async #untilShell(hasReacted: () => boolean): Promise<boolean> {
    const context = this.#context;
    // Counted in checks, because time for which this process was stopped is not the shell's fault.
    for (let checks = 0; !hasReacted() && checks < START_MS / RECHECK_MS; checks++) {
      if (await untilOutputShows(context, hasReacted, RECHECK_MS)) break;
      if (context.pane.gone) throw context.pane.gone;
      const prompting = showsPrompt(await context.tracker.inspect(), context);
      await context.mirror.verified();
      if (prompting && context.mirror.text().beforeCursor !== '' && isBare(context)) break;
    }
    return hasReacted();
  }

  text(bytes: Buffer): void {
    this.#changed();
    if (this.#state === 'running' || this.#state === 'tracing') this.#output.write(bytes);
  }

  marker(marker: Marker): void {
    const { event, value } = marker;
    const state = this.#state;
    if (event === 'feed') this.#feed = readFeed(value);
    else if (event === 'answer') this.#answer = marker;
    else if (event === 'start' && !this.#start) {
      this.#start = readStart(marker);
      this.#begin(this.#start.tracing ? 'tracing' : 'running');
    } else if (event === 'traced' && state === 'tracing') this.#begin('running');
    else if (state === 'running' || state === 'tracing' || (state === 'asking' && !this.#answer)) {
      if (event === 'end' || event === 'prompt' || event === 'exit') this.#commandEnded(marker);
    }
  }

  #begin(state: 'tracing' | 'running'): void {
    if (this.#state === 'starting') this.#output.announceStart();
    this.#state = state;
    this.#output.restart(state === 'tracing');
  }

  #changed(): void {
    this.#news = 'output';
  }

  #sampled(sample: Inspection): void {
    if (this.#news !== 'output' || !showsPrompt(sample, this.#context)) return;
    this.#news = 'prompt';
    this.#wake();
  }

  #gap(): void {
    // The start marker may be among what was skipped.
    if (this.#state === 'starting' || this.#state === 'tracing') this.#begin('running');
    if (this.#state === 'running') this.#output.gap();
    else if (this.#state === 'asking') this.#output.markIncomplete();
  }

  #commandEnded({ event, value }: Marker): void {
    // tmux answers while the result is being made.
    if (event === 'end') this.fields = this.#context.pane.awaitFields();
    const { exitCode = 0, lastJob, saidFarewell } = readEnding(value);
    // Output that came while the shell was being asked has not been kept.
    if (this.#state === 'asking') this.#output.markIncomplete();
    const result = this.#resultOf(exitCode, lastJob);
    if (event !== 'exit') this.#end(result);
    else
      this.#end(
        { ...result, output: saidFarewell ? withoutFarewell(result.output) : result.output },
        'leaving',
      );
  }

  async #paneExited({ exitCode, drained }: PaneExit): Promise<void> {
    if (this.#result) return this.#waiting.resolve(this.#result);
    const started = this.sent && this.#state !== 'starting';
    // Even the start marker can be among the last output, which tmux drops.
    if (exitCode === undefined || !(started || (this.sent && !drained))) throw this.#lost('ended');
    if (!started) this.#output.announceStart();
    this.#state = 'ended';
    if (!drained) await this.#output.recover({ started });
    const result = this.#resultOf(exitCode);
    // No marker tells whether bash's `exit` ended the shell, so only a whole line can be its farewell.
    const saidFarewell =
      this.#start?.inBash !== false && /(?:^|\n)(?:exit|logout)$/.test(result.output.slice(-8));
    this.#waiting.resolve(saidFarewell ? { ...result, output: withoutFarewell(result.output) } : result);
  }

  #resultOf(exitCode: number, lastJob?: number): RunResult {
    const result = this.#output.result(exitCode);
    if (!this.#start) return result;
    return { ...result, output: withoutJobNotices(result.output, this.#command, this.#start, lastJob) };
  }

  #end(result: RunResult, state: 'leaving' | 'ended' = 'ended'): void {
    this.#state = state;
    this.#result = result;
    this.#wake();
  }

  #notStarted(): PanewireError {
    const fate = this.sent ? 'The command may still run.' : 'The command was not sent.';
    const needs = `A run needs ${SUPPORTED_SHELLS}, with /bin/sh, stty and head.`;
    const { pane } = this.#context;
    const screen = screenOf(pane);
    const message = `Pane ${pane.id} did not start the line that was typed. ${fate} ${needs} Its screen:\n${screen}`;
    return new PanewireError('PANE_BUSY', message, { screen });
  }

  #lost(how: string): PanewireError {
    const message = `The shell in pane ${this.#context.pane.id} ${how} during the run, leaving no status.`;
    return new PanewireError('PANE_GONE', message);
  }
}
