// `npm run dashboard`: the dashboard on a private tmux server full of demo panes. Ctrl-C ends both.

import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { connect, type Pane, type SplitOptions } from 'panewire';
import { startDashboard } from '../src/dashboard/server.ts';
import { demoCommands } from './dashboard-commands.ts';
import { startDemoPanes } from './demo-panes.ts';

// The panes get a home of their own, so that they neither show nor touch yours.
const home = realpathSync(mkdtempSync(join(tmpdir(), 'panewire-demo-')));
process.on('exit', () => rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
process.chdir(home);
Object.assign(process.env, { HOME: home, PATH: `${demoCommands(home)}:${process.env.PATH}` });

const REPLY_TEXT = `Expiry was compared in UTC, not in the buyer's time zone.

  I changed isExpired() in src/coupons.ts, and added a test
  for midnight in Auckland. Shall I open a pull request?`;
const SHELL = ['sh', '-i'];
// The prompt has the mark by which a shell tells its last command's status.
const env = { PS1: '\x1b]133;D;$?\x07$ ', ENV: '', REPLY_TEXT };
// npm passes Ctrl-C on, so it can come twice.
const interrupted = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));

const tmux = await connect({ private: true, session: 'demo', shareSeen: true });
const placeholder = tmux.windows[0];
const hosts = [{ name: 'local', options: { socketPath: tmux.socketPath } }];

function project(name: string): string {
  const path = join(home, 'src', name);
  mkdirSync(path, { recursive: true });
  return path;
}

function open(session: string, name: string, directory: string, cols = 64, rows = 20): Promise<Pane> {
  return tmux.spawn(SHELL, { session, name, cwd: project(directory), env, cols, rows });
}

function split(pane: Pane, direction: SplitOptions['direction']): Promise<Pane> {
  return pane.split({ direction, command: SHELL, env });
}

async function start(pane: Pane, command: string): Promise<void> {
  await pane.waitForIdle();
  await pane.submit(command);
}

const server = await open('app', 'dev', 'shop', 133, 33);
const tests = await split(server, 'right');
const log = await split(tests, 'down');
const builder = await open('agents', 'release', 'shop');
const writer = await open('agents', 'coupons', 'shop');
const migration = await open('data', 'schema', 'warehouse');
const training = await open('data', 'model', 'ranker');

const dashboard = await startDashboard({ hosts, allowInput: true });
console.log(`Open ${dashboard.url}\nCtrl-C ends the demo.`);

await Promise.all([
  startDemoPanes(tmux).then(() => placeholder?.kill()),
  start(builder, `agent 'Cut a release' 'The demo ends here.' 'rm -r dist && npm run build'`),
  start(writer, `agent 'Why do coupons expire early?' "$REPLY_TEXT"`),
  start(server, 'serve'),
  start(tests, 'check'),
  start(log, 'changes'),
  start(migration, 'migrate'),
  start(training, 'train'),
]);

await interrupted;
await dashboard.close();
await tmux.close();
