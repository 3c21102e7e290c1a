import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { lstatSync, mkdirSync } from 'node:fs';
import { promisify } from 'node:util';
import { messageOf, PanewireError } from '../../common/errors.ts';
import { Child, type Host } from './script.ts';

export interface HostOptions {
  /** A host for the system's `ssh`, with more arguments for it if need be. */
  ssh?: string | { host: string; args?: readonly string[] };
  /** An argument prefix that runs a command elsewhere, such as `['docker', 'exec', '-i', 'box']`. */
  via?: readonly string[];
}

/** ssh carries raw bytes on pipes: nobody can answer a prompt, and the user's commands and forwardings must not run. */
const SSH_REQUIRED = ['BatchMode=yes', 'RemoteCommand=none', 'ClearAllForwardings=yes', 'EscapeChar=none'];

const nothingToClose = async (): Promise<void> => {};

export const localHost: Host = { remote: false, shell: ['/bin/sh'], close: nothingToClose };

export async function hostFor({ ssh, via }: HostOptions): Promise<Host> {
  if (via !== undefined && (!Array.isArray(via) || via.length === 0)) {
    throw new PanewireError(
      'INVALID_ARGUMENT',
      "via must be a list of words, such as ['docker', 'exec', '-i', 'box'].",
    );
  }
  const shell = [...(via ?? []), 'sh'] as unknown as Host['shell'];
  if (ssh === undefined) return via ? { remote: true, shell, close: nothingToClose } : localHost;
  if (via) throw new PanewireError('INVALID_ARGUMENT', 'Give ssh or via, not both.');
  return typeof ssh === 'string' ? sshHost(ssh, []) : sshHost(ssh.host, ssh.args ?? []);
}

async function sshHost(host: string, args: readonly string[]): Promise<Host> {
  if (typeof host !== 'string' || !/^[^\s-]\S*$/.test(host)) {
    throw new PanewireError('INVALID_ARGUMENT', `${JSON.stringify(host)} is not a host for ssh.`);
  }
  const config = await effectiveConfig(host, args);
  const options = [...SSH_REQUIRED];
  // Defaults only where the user's config has no opinion.
  if (/^serveraliveinterval 0$/m.test(config)) options.push('ServerAliveInterval=5');
  if (/^connecttimeout none$/m.test(config)) options.push('ConnectTimeout=10');
  const sharedPath = /^controlpath /m.test(config) ? undefined : controlPath();
  if (sharedPath) options.push('ControlMaster=auto', `ControlPath=${sharedPath}`, 'ControlPersist=10');

  const ssh = ['ssh', ...args, '-T', ...options.flatMap((option) => ['-o', option])] as const;
  return {
    remote: true,
    shell: [...ssh, '--', host, 'sh'],
    close: sharedPath ? () => new Child([...ssh, '-O', 'exit', '--', host]).finish() : nothingToClose,
  };
}

async function effectiveConfig(host: string, args: readonly string[]): Promise<string> {
  try {
    // With BatchMode, Debian's ssh reports keep-alives of 300 s as if the user had asked for them.
    return (await promisify(execFile)('ssh', ['-o', 'BatchMode=no', ...args, '-G', '--', host])).stdout;
  } catch (cause) {
    const said = (cause as { stderr?: string }).stderr?.trim();
    throw new PanewireError('CONNECT_FAILED', `Could not run ssh: ${said || messageOf(cause)}`, { cause });
  }
}

/** A place for the shared connection's socket: short, as socket paths must be, and ours alone. */
function controlPath(): string | undefined {
  const uid = process.getuid?.();
  const folder = `/tmp/panewire-ssh-${uid}`;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const found = lstatSync(folder);
    const ours = found.isDirectory() && found.uid === uid && (found.mode & 0o077) === 0;
    return ours ? `${folder}/${randomBytes(8).toString('hex')}` : undefined;
  } catch {
    return undefined;
  }
}
