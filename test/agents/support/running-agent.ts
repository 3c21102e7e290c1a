import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ConnectOptions, Pane } from '../../../src/index.ts';
import type { MockModel } from './mock/server.ts';
import { settings } from './settings.ts';
import { type AgentOptions, Stage } from './stage.ts';
import { Trace } from './trace.ts';
import { TRAITS, type Traits } from './traits.ts';

export const COLS = 100;
export const ROWS = 30;
/** These limits only turn a hang into a failure. */
export const START_TIMEOUT = 120_000;
export const TIMEOUT = 30_000;

export interface StartOptions extends AgentOptions {
  rules?: 'on' | 'off';
}

/** One real agent in a pane, on a stage of its own. */
export class RunningAgent {
  readonly mock: MockModel;
  readonly traits: Traits;
  readonly trace: Trace;

  private constructor(
    name: string,
    readonly stage: Stage,
    readonly pane: Pane,
    readonly project: string,
    readonly connectOptions: ConnectOptions,
  ) {
    this.mock = stage.mock;
    this.traits = TRAITS[name];
    this.trace = new Trace(pane);
  }

  /** Resolves once the agent's process has been started, long before it is ready. */
  static async spawn(name: string, { rules = 'on', ...options }: StartOptions = {}): Promise<RunningAgent> {
    const stage = await Stage.open();
    const connectOptions = { builtInRules: rules === 'on', timeout: TIMEOUT };
    const tmux = await stage.connect(connectOptions);
    const { command, project } = stage.prepare(name, options);
    const pane = await tmux.spawn(command, { name, cwd: project, cols: COLS, rows: ROWS });
    return new RunningAgent(name, stage, pane, project, connectOptions);
  }

  /** Takes a first turn once the agent's known screen is up, so that a fault at start-up fails only its own tests. */
  async warmUp(): Promise<void> {
    const { pane } = this;
    const wait = { timeout: START_TIMEOUT };
    const turn = this.mock.turn({ say: 'Warmed up.' });
    await pane.waitForText(this.traits.ready, wait);
    await pane.submit(`hello ${turn.tag}`, { when: 'idle', ...wait });
    await pane.waitForText('Warmed up.', wait);
    await pane.waitForIdle(wait);
  }

  /** As tmux has it. */
  screen(): string {
    return this.stage.tmux('capture-pane', '-p', '-t', this.pane.id);
  }

  async resize(cols: number): Promise<void> {
    if (this.pane.cols === cols) return;
    this.trace.resized(cols, ROWS);
    await this.pane.resize({ cols, rows: ROWS });
    await this.pane.waitForStable({ quietMs: 700 });
  }

  /** The states since that time and the screen now, to go with a failure. */
  describe(since: number): string {
    return `States:\n${this.trace.describeSince(since)}\nScreen:\n${this.screen()}`;
  }

  /** For `--keep`: saves the description and all output under that name. */
  keep(name: string, description: string): void {
    if (!settings.keep) return;
    const path = join(settings.keep, name.replaceAll(' ', '-'));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(`${path}.txt`, `${description}\n`);
    writeFileSync(`${path}.cast`, this.trace.toAsciicast());
  }

  close(): Promise<void> {
    return this.stage.close();
  }
}
