import { appendFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { messageOf, PanewireError } from '../../common/errors.ts';
import { Mutex } from '../../common/mutex.ts';
import type { LivePane } from '../context.ts';
import type { PaneDriver } from '../engine/pane-driver.ts';
import { stateDirectory } from '../host/state-directory.ts';
import { Asciicast } from './asciicast.ts';
import { newFolder } from './folder.ts';
import { InputList, inputText } from './input-list.ts';
import {
  heading,
  inputLines,
  RECORDING_VERSION,
  type RecordedScreen,
  type RecordingReport,
  section,
  summary,
} from './report.ts';
import { SecretMask } from './secret-mask.ts';

export interface RecordOptions {
  /** Where the new folder goes, on this machine; `recordings` in the state folder by default. */
  directory?: string;
  /** The transcript's title, and part of the folder's name; the window's name by default. */
  name?: string;
}

const CAST = 'session.cast';
const OWNER_ONLY = { mode: 0o600 };

/**
 * A transcript of a pane's labelled screens and its input, and an asciicast of all that it showed.
 * Each screen is written before the caller hears of it, so the screen
 * of a timeout is on disk even if that error ends the process.
 */
export class Recording {
  /** The folder that holds `transcript.md`, `session.cast` and, once finished, `final.txt` and `report.json`. */
  readonly directory: string;
  readonly #pane: PaneDriver;
  readonly #name: string;
  readonly #startedAt: Date;
  readonly #screens: RecordedScreen[] = [];
  readonly #inputs = new InputList();
  readonly #mask = new SecretMask();
  readonly #cast: Asciicast;
  readonly #stopListening: () => void;
  readonly #mutex = new Mutex();
  #finishing: Promise<RecordingReport> | undefined;

  /** @internal */
  static async start(pane: PaneDriver, title: string, directory: string | undefined): Promise<Recording> {
    const parent = resolve(directory ?? join(stateDirectory(), 'recordings'));
    await pane.watch();
    const startedAt = new Date();
    const folder = await newFolder(parent, title, startedAt).catch((cause) => {
      throw cannotWrite(parent, cause);
    });
    return new Recording(pane, await pane.watch(), folder, title, startedAt);
  }

  private constructor(
    pane: PaneDriver,
    { mirror }: LivePane,
    directory: string,
    name: string,
    startedAt: Date,
  ) {
    this.directory = directory;
    this.#pane = pane;
    this.#name = name;
    this.#startedAt = startedAt;
    this.#append(heading(name, pane.id, startedAt));
    this.#cast = new Asciicast(mirror.snapshot(), {
      title: name,
      startedAt,
      mask: this.#mask,
      append: (text) => this.#append(text, CAST),
      onFailure: (error) => pane.warn(`The asciicast in ${directory} ends here. ${messageOf(error)}`, error),
    });
    this.#stopListening = this.#listen(mirror);
  }

  /**
   * Adds the screen as it is now, and resolves to its text.
   * @example
   * await recording.snapshot('After logging in');
   */
  async snapshot(label = 'Snapshot'): Promise<string> {
    if (this.#finishing)
      throw new PanewireError('INVALID_ARGUMENT', `The recording in ${this.directory} is finished.`);
    return this.#take('snapshot', String(label));
  }

  /** Adds the final screen and the report. It works after the pane has gone, and only once however often it is called. */
  finish(): Promise<RecordingReport> {
    this.#finishing ??= this.#take('final', 'Final screen')
      .finally(this.#stopListening)
      .then((text) => this.#close(text))
      .catch((error) => {
        // It can be tried again, once the disk has room.
        this.#finishing = undefined;
        throw error;
      });
    return this.#finishing;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.finish();
  }

  /** Keeps the pane streamed, and follows its output and input. Gives the function that ends this. */
  #listen(mirror: LivePane['mirror']): () => void {
    const { events } = this.#pane;
    const cast = this.#cast;
    const release = this.#pane.keepWatching();
    const output = (data: Uint8Array): void =>
      cast.hasSize(this.#pane.state) ? cast.output(data) : redraw();
    const redraw = (): void => cast.redraw(mirror.snapshot());
    const nextCall = (): void => this.#inputs.nextCall();
    const wrapped = (): void => this.#inputs.wasWrapper();
    mirror.on('output', output).on('seeded', redraw);
    events
      .on('timeout', this.#timedOut)
      .on('input', this.#sent)
      .on('inputTask', nextCall)
      .on('wrapped', wrapped);
    return () => {
      mirror.off('output', output).off('seeded', redraw);
      events
        .off('timeout', this.#timedOut)
        .off('input', this.#sent)
        .off('inputTask', nextCall)
        .off('wrapped', wrapped);
      cast.end();
      release();
    };
  }

  readonly #sent = (data: Uint8Array, secret: boolean): void => {
    const text = inputText(data);
    if (secret) this.#mask.add(text);
    else this.#cast.input(text);
    this.#inputs.add(Date.now() - this.#startedAt.getTime(), text, secret);
  };

  readonly #timedOut = (goal: string, screen: string): void => {
    try {
      this.#add('timeout', `Timed out waiting for ${goal}`, screen);
    } catch (error) {
      this.#pane.warn(messageOf(error), error);
    }
  };

  #take(kind: RecordedScreen['kind'], label: string): Promise<string> {
    return this.#mutex.run(async () => {
      const { mirror } = await this.#pane.watch();
      const { text } = await mirror.verified().catch(() => mirror.snapshot());
      this.#add(kind, label, text);
      return text;
    });
  }

  #add(kind: RecordedScreen['kind'], label: string, text: string): void {
    const atMs = Date.now() - this.#startedAt.getTime();
    const screen = { label, kind, atMs, state: this.#pane.activity.state };
    this.#cast.flush();
    const shown = section(this.#screens.length + 1, screen, this.#mask.hide(text));
    this.#append(inputLines(this.#inputs.takeUnlisted()) + shown);
    this.#screens.push(screen);
  }

  #close(finalScreen: string): RecordingReport {
    const { id: paneId, exitCode } = this.#pane;
    const { cwd, cols, rows } = this.#pane.state;
    const screens = this.#screens;
    const report: RecordingReport = {
      ...{ version: RECORDING_VERSION, name: this.#name, paneId, cwd, cols, rows, exitCode },
      startedAt: this.#startedAt.getTime(),
      durationMs: screens.at(-1)?.atMs ?? 0,
      timeouts: screens.filter(({ kind }) => kind === 'timeout').length,
      screens,
      ...(this.#inputs.all.length > 0 && { inputs: this.#inputs.all }),
    };
    this.#append(summary(report));
    this.#write('final.txt', `${this.#mask.hide(finalScreen)}\n`);
    this.#write('report.json', `${JSON.stringify(report, null, 2)}\n`);
    return report;
  }

  #append(text: string, name = 'transcript.md'): void {
    this.#onDisk(name, (path) => appendFileSync(path, text, OWNER_ONLY));
  }

  #write(name: string, text: string): void {
    this.#onDisk(name, (path) => {
      writeFileSync(`${path}.new`, text, OWNER_ONLY);
      renameSync(`${path}.new`, path);
    });
  }

  #onDisk(name: string, change: (path: string) => void): void {
    try {
      change(join(this.directory, name));
    } catch (cause) {
      throw cannotWrite(this.directory, cause);
    }
  }
}

function cannotWrite(directory: string, cause: unknown): PanewireError {
  return new PanewireError('COMMAND_FAILED', `Cannot record in ${directory}: ${messageOf(cause)}`, { cause });
}
