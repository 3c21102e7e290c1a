import { appendFileSync, renameSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ignore } from '../../common/timing.ts';
import { messageOf, PanewireError } from '../../control/errors.ts';
import type { PaneDriver } from '../pane-driver.ts';
import { stateDirectory } from '../storage/state-directory.ts';
import { newFolder } from './folder.ts';
import {
  heading,
  RECORDING_VERSION,
  type RecordedScreen,
  type RecordingReport,
  section,
  summary,
} from './report.ts';

export interface RecordOptions {
  /** Where the new folder goes, on this machine; `recordings` in the state folder by default. */
  directory?: string;
  /** The transcript's title, and part of the folder's name; the window's name by default. */
  name?: string;
}

const OWNER_ONLY = { mode: 0o600 };

/**
 * A transcript of a pane's labelled screens. Each is written before the caller hears of it, so the screen
 * of a timeout is on disk even if that error ends the process.
 */
export class Recording {
  /** The folder that holds `transcript.md` and, once finished, `final.txt` and `report.json`. */
  readonly directory: string;
  readonly #pane: PaneDriver;
  readonly #name: string;
  readonly #startedAt: Date;
  readonly #screens: RecordedScreen[] = [];
  #turn: Promise<unknown> = Promise.resolve();
  #finishing: Promise<RecordingReport> | undefined;

  /** @internal */
  static async start(pane: PaneDriver, { directory, name }: RecordOptions): Promise<Recording> {
    const title = String(name ?? pane.handle.window.name);
    const parent = resolve(directory ?? join(stateDirectory(), 'recordings'));
    await pane.watch();
    const startedAt = new Date();
    const folder = await newFolder(parent, title, startedAt).catch((cause) => {
      throw cannotWrite(parent, cause);
    });
    return new Recording(pane, folder, title, startedAt);
  }

  private constructor(pane: PaneDriver, directory: string, name: string, startedAt: Date) {
    this.directory = directory;
    this.#pane = pane;
    this.#name = name;
    this.#startedAt = startedAt;
    this.#append(heading(name, pane.id, startedAt));
    pane.events.on('timeout', this.#timedOut);
  }

  /** Adds the screen as it is now, and resolves to its text. */
  async snapshot(label = 'Snapshot'): Promise<string> {
    if (this.#finishing)
      throw new PanewireError('INVALID_ARGUMENT', `The recording in ${this.directory} is finished.`);
    return this.#take('snapshot', String(label));
  }

  /** Adds the final screen and the report. It works after the pane has gone, and only once however often it is called. */
  finish(): Promise<RecordingReport> {
    this.#pane.events.off('timeout', this.#timedOut);
    this.#finishing ??= this.#take('final', 'Final screen').then((text) => this.#close(text));
    return this.#finishing;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.finish();
  }

  readonly #timedOut = (goal: string, screen: string): void => {
    try {
      this.#add('timeout', `Timed out waiting for ${goal}`, screen);
    } catch (error) {
      this.#pane.engine.warn(messageOf(error), error);
    }
  };

  #take(kind: RecordedScreen['kind'], label: string): Promise<string> {
    const taken = this.#turn.then(async () => {
      const { mirror } = await this.#pane.watch();
      const { text } = await mirror.verified().catch(() => mirror.snapshot());
      this.#add(kind, label, text);
      return text;
    });
    this.#turn = taken.catch(ignore);
    return taken;
  }

  #add(kind: RecordedScreen['kind'], label: string, text: string): void {
    const atMs = Date.now() - this.#startedAt.getTime();
    const screen = { label, kind, atMs, state: this.#pane.handle.activity.state };
    this.#append(section(this.#screens.length + 1, screen, text));
    this.#screens.push(screen);
  }

  #close(finalScreen: string): RecordingReport {
    const { id: paneId, cwd, cols, rows, exitCode } = this.#pane.handle;
    const screens = this.#screens;
    const report: RecordingReport = {
      ...{ version: RECORDING_VERSION, name: this.#name, paneId, cwd, cols, rows, exitCode },
      startedAt: this.#startedAt.getTime(),
      durationMs: screens.at(-1)?.atMs ?? 0,
      timeouts: screens.filter(({ kind }) => kind === 'timeout').length,
      screens,
    };
    this.#append(summary(report));
    this.#write('final.txt', `${finalScreen}\n`);
    this.#write('report.json', `${JSON.stringify(report, null, 2)}\n`);
    return report;
  }

  #append(text: string): void {
    this.#onDisk('transcript.md', (path) => appendFileSync(path, text, OWNER_ONLY));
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
