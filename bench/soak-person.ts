import assert from 'node:assert/strict';
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { type BenchServer, TMUX } from './support.ts';

/** The person works in the first. The second is detached, and has a bell mark that they have yet to see. */
const PERSONS_SESSIONS = ['person', 'rung'];

const CLIENT =
  '#{?client_control_mode,,#{client_name} #{client_width}x#{client_height} #S #{window_id} #{pane_id}}';
const PANE =
  '#S #I #W #{window_flags} #{window_layout} #{pane_id} #{pane_pid} #{pane_active} #{pane_in_mode}';
const OPTION_SCOPES = [['-g'], ['-s'], ['-gw'], ['-t', 'person:'], ['-wt', 'person:'], ['-pt', 'person:']];

/** Somebody at a real terminal, who types into `cat` now and then. */
export class Person implements AsyncDisposable {
  readonly #server: BenchServer;
  readonly #terminal: ChildProcess;
  #typed = '';

  static async attach(server: BenchServer): Promise<Person> {
    await server.run('new-session', '-d', '-s', 'rung', '-n', 'rung', "printf '\\a'; exec cat");
    await server.run('new-session', '-d', '-s', 'person', '-n', 'notes', 'cat', ';', 'split-window', 'cat');
    await server.run(
      'set-buffer',
      'yanked',
      ';',
      'set-environment',
      '-t',
      'person',
      'SSH_AUTH_SOCK',
      '/mine',
    );
    const person = new Person(server);
    await once(person.#terminal.stdout as NodeJS.ReadableStream, 'data');
    return person;
  }

  private constructor(server: BenchServer) {
    this.#server = server;
    const attach = 'stty cols 150 rows 45; exec "$TMUX_PATH" -u -S "$SOCKET" attach-session -t person';
    const env = { PATH: process.env.PATH, TERM: 'xterm', TMUX_PATH: TMUX, SOCKET: server.socketPath };
    this.#terminal = spawn('script', ['-qfc', attach, '/dev/null'], {
      env,
      stdio: ['pipe', 'pipe', 'inherit'],
    });
    this.#terminal.stdout?.resume();
  }

  get letters(): number {
    return this.#typed.length;
  }

  type(letter: string): void {
    this.#typed += letter;
    this.#terminal.stdin?.write(letter);
  }

  /** All that the person could notice, apart from what they have typed and the sessions that others use. */
  async view(): Promise<string[]> {
    const { run } = this.#server;
    const lines = await Promise.all([
      run('list-clients', '-F', CLIENT),
      ...PERSONS_SESSIONS.map((name) => run('list-panes', '-s', '-t', `${name}:`, '-F', PANE)),
      ...OPTION_SCOPES.map((scope) => run('show-options', '-H', ...scope)),
      ...[['-g'], ['-gh'], ['-t', 'person:']].map((scope) => run('show-environment', ...scope)),
      run('list-buffers'),
      run('display-message', '-p', 'a script would reach #{client_name} in #S'),
    ]);
    return lines.join('\n').split('\n').filter(Boolean);
  }

  /** Their program has had their keys, and nothing else. */
  async assertTyped(): Promise<void> {
    const shown = await this.#server.run('capture-pane', '-pJ', '-S', '-', '-t', 'person:');
    assert.equal(shown.trim(), this.#typed);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#terminal.exitCode !== null) return;
    this.#terminal.kill('SIGKILL');
    await once(this.#terminal, 'exit');
  }
}
