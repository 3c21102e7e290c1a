import { spawn } from 'node:child_process';
import { closeSync, existsSync, openSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, extname, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { statePath } from '../../common/state-path.ts';
import { VERSION } from '../../common/version.ts';
import { type Address, isRemote } from '../rpc/address.ts';
import { Failure, type ServiceStatus } from '../rpc/protocol.ts';
import { isDiskTrouble, makePrivateFolder } from './disk.ts';

const MAIN = fileURLToPath(new URL(`../main${extname(import.meta.url)}`, import.meta.url));
const MOST_STARTS = 20;
/** A service that lost the race may have ended a moment before the winner listens. */
const RETRY_MS = 50;
/** Past this, the log starts afresh with the next service. */
const LONGEST_LOG_BYTES = 1024 * 1024;
/** Variables that describe the user and the machine, and not one project or one call. */
const OF_LOGIN = new RegExp(
  '^(HOME|USER|LOGNAME|SHELL|ZDOTDIR|PATH|TMPDIR|TZ|LANG|LANGUAGE|EDITOR|VISUAL|TERM|COLORTERM|DISPLAY|' +
    'WAYLAND_DISPLAY|XAUTHORITY|DBUS_SESSION_BUS_ADDRESS|SSH_AUTH_SOCK|TMUX_TMPDIR|NODE_DEBUG|(DY)?LD_LIBRARY_PATH|' +
    '(LC_|XDG_|TERMINFO|LOCALE_|PANEWIRE_).*)$',
);
const PATH_VARIABLES = ['TMUX_TMPDIR', 'PANEWIRE_RULES'];

interface Connection {
  readonly status: ServiceStatus;
  stopService(): Promise<void>;
  close(): void;
}

/** Gives a service of this version or a newer one. Any number of callers may be doing the same. */
export async function ensureService<Client extends Connection>(
  address: Address,
  running: Client | undefined,
  find: () => Promise<Client | undefined>,
): Promise<Client> {
  let client = running;
  for (let starts = 0; starts < MOST_STARTS; starts++) {
    if (client && !isOlder(client.status.version, VERSION)) return client;
    await client?.stopService();
    await delay(starts * RETRY_MS);
    await start(address);
    client = await find();
  }
  client?.close();
  throw new Failure('CONNECT_FAILED', `The service would not stay up. See ${address.logFile}.`);
}

function isOlder(version: string, other: string): boolean {
  const [release = '', preview] = String(version).split(/-(.*)/);
  const [otherRelease = '', otherPreview] = other.split(/-(.*)/);
  const compare = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });
  if (release !== otherRelease) return compare(release, otherRelease) < 0;
  return preview !== undefined && (otherPreview === undefined || compare(preview, otherPreview) < 0);
}

/** Resolves once the new process listens, or has found that another does. */
function start(address: Address): Promise<void> {
  const log = openLog(address);
  const loader = extname(MAIN) === '.ts' ? process.execArgv : [];
  const child = spawn(process.execPath, [...loader, MAIN, JSON.stringify(address)], {
    cwd: existsSync(homedir()) ? homedir() : '/',
    env: serviceEnvironment(address),
    detached: true,
    stdio: ['ignore', 'pipe', log],
  });
  if (log !== 'ignore') closeSync(log);
  return new Promise((done, reject) => {
    const fail = (why: string): void =>
      reject(new Failure('CONNECT_FAILED', `The service did not start: ${why}`));
    child.on('error', (error) => fail(error.message));
    let said = '';
    child.on('close', (status) => (status === 0 ? done() : fail(said || lastLine(address.logFile))));
    child.stdout?.on('data', (text) => {
      said += text;
      if (said !== 'listening\n') return;
      child.removeAllListeners('close').unref();
      child.stdout?.destroy();
      done();
    });
  });
}

function openLog({ logFile }: Address): number | 'ignore' {
  try {
    makePrivateFolder(dirname(logFile));
    const size = statSync(logFile, { throwIfNoEntry: false })?.size ?? 0;
    return openSync(logFile, size > LONGEST_LOG_BYTES ? 'w' : 'a', 0o600);
  } catch (error) {
    if (isDiskTrouble(error)) return 'ignore';
    const why = Failure.from(error).message;
    throw new Failure('CONNECT_FAILED', `Cannot keep state in ${statePath()} (PANEWIRE_HOME): ${why}`);
  }
}

/**
 * A tmux server that the service starts passes the service's variables on to every pane, so the first
 * caller's own stay out. For a remote tmux all are kept: they reach no pane, and ssh or docker may need any.
 */
function serviceEnvironment({ target }: Address): NodeJS.ProcessEnv {
  const { TMUX: _server, TMUX_PANE: _pane, ...own } = process.env;
  const env = Object.fromEntries(
    Object.entries(own).filter(([name]) => isRemote(target) || OF_LOGIN.test(name)),
  );
  if (env.PANEWIRE_HOME) env.PANEWIRE_HOME = statePath();
  if (env.PANEWIRE_TMUX?.includes('/')) env.PANEWIRE_TMUX = resolve(env.PANEWIRE_TMUX);
  for (const name of PATH_VARIABLES) if (env[name]) env[name] = resolve(env[name]);
  return env;
}

function lastLine(file: string): string {
  const said = existsSync(file) ? readFileSync(file, 'utf8').trim().split('\n').at(-1) : '';
  return `${said || 'it gave no reason'} (see ${file})`;
}
