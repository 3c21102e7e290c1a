import { quoteShell } from '../common/words.ts';
import { connectOptionsOf, type Target } from '../service/rpc/address.ts';

export type CommandWords = [file: string, ...args: string[]];

/** The options by which docker, podman and kubectl pass on standard input. They need `-t` too for a terminal. */
const PASSES_INPUT = ['-i', '--interactive', '--stdin'];

/** The command line that runs these words on the machine of the target's tmux server. */
export function onHostOf(target: Target, words: CommandWords, { terminal = false } = {}): CommandWords {
  const { via } = connectOptionsOf(target);
  if (target.ssh) {
    // ssh refuses a command for a host whose configuration has a RemoteCommand.
    const options = ['RemoteCommand=none', ...(terminal ? [] : ['BatchMode=yes', 'ClearAllForwardings=yes'])];
    const flags = [terminal ? '-t' : '-T', ...options.flatMap((option) => ['-o', option])];
    return ['ssh', ...flags, '--', target.ssh, words.map(quoteShell).join(' ')];
  }
  const prefix = via ?? [];
  const needsFlag = (word: string, index: number): boolean =>
    terminal && PASSES_INPUT.includes(word) && prefix.slice(0, index).includes('exec');
  return [
    ...prefix.flatMap((word, index) => (needsFlag(word, index) ? [word, '-t'] : word)),
    ...words,
  ] as CommandWords;
}
