import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { onTestFinished, vi } from 'vitest';
import { ServiceClient } from '../../src/service/process/client.ts';
import { eventually } from '../support/processes.ts';
import { startServer, tempDir, tmuxPath } from '../support/server.ts';

// Each step starts Node afresh, which a loaded machine makes many times slower.
vi.setConfig({ testTimeout: 180_000 });

const manifest = new URL('../../package.json', import.meta.url);
export const BIN = fileURLToPath(new URL(JSON.parse(readFileSync(manifest, 'utf8')).bin.panewire, manifest));

/** The built command, with a state folder of its own and a running server: one session `main`, pane %0. */
export function withServer(options = {}) {
  const server = startServer(options);
  return { ...command(server.dir, server.env, options), server };
}

/** The same with no tmux server yet. One that the command starts is gone when the test ends. */
export function withoutServer(options = {}) {
  const dir = tempDir();
  const { TMUX, TMUX_PANE, NO_COLOR, FORCE_COLOR, ...inherited } = process.env;
  writeFileSync(join(dir, '.bash_profile'), `PS1='$ '; unset HISTFILE\n`);
  onTestFinished(() => {
    try {
      execFileSync(tmuxPath, ['-S', join(dir, 'tmux.sock'), 'kill-server'], { stdio: 'ignore' });
    } catch {
      // None was started.
    }
  });
  return command(
    dir,
    { ...inherited, HOME: dir, SHELL: '/bin/bash', XDG_CONFIG_HOME: join(dir, '.config') },
    options,
  );
}

function command(dir, baseEnv, { env: more = {}, home: homeName = 'state' }) {
  const home = join(dir, homeName);
  const socketPath = join(dir, 'tmux.sock');
  // TMUX_TMPDIR keeps even a call without flags away from the user's own server.
  const env = { ...baseEnv, PANEWIRE_HOME: home, TMUX_TMPDIR: dir, ...more };
  const children = new Set();

  /** Starts the command. A last argument that is an object holds options. */
  const start = (...args) => {
    const {
      flags = ['-S', socketPath],
      cwd = dir,
      input,
      ...options
    } = typeof args.at(-1) === 'object' ? args.pop() : {};
    const child = spawn(process.execPath, [BIN, ...flags, ...args], { cwd, env: { ...env, ...options.env } });
    const seen = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => {
        seen[name] += text;
      });
    child.stdin.on('error', () => {}).end(input);
    children.add(child);
    return {
      child,
      done: once(child, 'close').then(([status]) => ({ status, ...seen })),
      lines: () => createInterface(child.stdout)[Symbol.asyncIterator](),
      async printed(text, name = 'stdout') {
        while (!seen[name].includes(text)) await once(child[name], 'data');
      },
    };
  };
  const call = (...args) => start(...args).done;
  const ok = async (...args) => {
    const { status, stdout, stderr } = await call(...args);
    if (status !== 0) throw new Error(`panewire ${args.join(' ')} exited with ${status}: ${stderr}${stdout}`);
    return stdout.replace(/\n$/, '');
  };
  const json = async (...args) => JSON.parse((await call('--json', ...args)).stdout);

  let address = null;
  /** A client of the service in this process, which saves starting one for each step of a test's set-up. */
  const client = async (caller = {}) => {
    address ??= await json('service', 'start');
    const connected = await ServiceClient.find(address, { cwd: dir, env, ...caller });
    onTestFinished(() => connected.close());
    return connected;
  };

  const services = () => servicesOf(home);
  onTestFinished(async () => {
    for (const child of children) child.kill('SIGKILL');
    for (const pid of services()) process.kill(pid, 'SIGTERM');
    await eventually(() => {
      if (services().length > 0) throw new Error('A service is still running.');
    });
  });
  return { dir, home, socketPath, env, start, call, ok, json, client, services };
}

/** The pids of the services that keep their state in `home`. */
function servicesOf(home) {
  const listing = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,args='], {
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
  });
  const lines = listing
    .split('\n')
    .filter((line) => line.includes('service/main.js') && line.includes(`${home}/`));
  return lines.map((line) => Number.parseInt(line, 10));
}

/** The text of every file under a folder. */
export function allText(folder) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  return entries.map((entry) => readFileSync(join(entry.parentPath, entry.name), 'utf8')).join('\n');
}

/** A person's terminal: a pane of another server, in which the command runs. */
export async function atTerminal(target, args, flags = ['-S', target.socketPath]) {
  const service = await withServer().client();
  const command = [
    'sh',
    '-c',
    '"$@"; echo "ended with $?"; read _',
    'sh',
    process.execPath,
    BIN,
    ...flags,
    ...args,
  ];
  const { id: pane } = await service.call('new', {
    command,
    env: { PANEWIRE_HOME: target.home, PATH: target.env.PATH },
    cols: 120,
    rows: 30,
  });
  return { pane, service, shows: (pattern) => service.call('wait', { pane, until: 'text', pattern }) };
}

/** A server on a free port of the loopback address, which it prints. */
export const LISTENER = [
  process.execPath,
  '-e',
  "const server = net.createServer().listen(0, '127.0.0.1', () => console.log(String(server.address().port)))",
];
