// How many reply blocks a line gives. A request whose count is known needs no fence.

import { givesOneBlock } from './command-names.ts';
import type { Command } from './quote.ts';

const branching = new WeakSet<Command>();

/** Notes that `command` runs exactly one of `branches` at once, as `if-shell -F` does. */
export function withBranches(command: Command, ...branches: (readonly Command[])[]): Command {
  if (branches.every((branch) => branch.length === 1 && isPlain(branch))) branching.add(command);
  return command;
}

/** The count for a line that succeeds, if it is known. A failure ends such a line, and is its last block. */
export function blockCount(commands: readonly Command[]): number | undefined {
  if (isPlain(commands)) return commands.length;
  // A failure inside a branch does not end the line, so a branching command has a count only when alone.
  return commands.length === 1 && branching.has(commands[0] as Command) ? 2 : undefined;
}

function isPlain(commands: readonly Command[]): boolean {
  return commands.every(([name]) => givesOneBlock(name));
}
