import { readFlags } from '../../control/protocol/command-line.ts';
import { fullName } from '../../control/protocol/command-names.ts';
import type { Command } from '../../control/protocol/quote.ts';

/** `#(…)` runs a shell command, and the E and T modifiers could put one together from harmless parts. */
const RUNS_SHELL = /#\(|[{;][ET][;:]/;

/** Whether a command is known to change nothing. Anything else, aliases included, is not. */
export function onlyReads(command: Command): boolean {
  if (command.some((argument) => !formatOnlyReads(argument))) return false;
  const name = fullName(command[0]) ?? '';
  // Without -p, one makes a buffer and the other writes on a person's status line; -I feeds a pane.
  if (name === 'capture-pane') return readFlags(command, 'bESt').flags.has('p');
  if (name === 'display-message') {
    const { flags } = readFlags(command, 'cdFt');
    return flags.has('p') && !flags.has('I');
  }
  return /^(list|show|has)-/.test(name);
}

export function formatOnlyReads(format: string): boolean {
  return !RUNS_SHELL.test(format);
}
