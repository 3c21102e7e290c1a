// Two kinds of command line have a second reading, which commander would pick. They are rewritten to have one.

import { statSync } from 'node:fs';
import type { Command, Option } from 'commander';

/** Most programs have these too, and whoever writes them after a program's name means the program's. */
const HELP_AND_VERSION = ['-h', '--help', '-V', '--version'];
/** Also common options of other programs, such as curl, find and ls. */
const SERVER_FLAG = /^-[LS]/;

export interface CommandLine {
  args: string[];
  /** The command that the line names, such as `job start`; the program itself if it names none. */
  command: Command;
  warning?: string;
}

/**
 * - In `run df -h`, the options are those of `df`, so `--` is put before it. In `run make --timeout 5m` they are
 *   all panewire's own, and stay so.
 * - In `wait --stable dev`, the word after the option is the pane, because a time or a port starts with a digit.
 */
export function disambiguate(program: Command, given: string[]): CommandLine {
  const args = [...given];
  let command = program;
  let operands = 0;
  let programAt: number | undefined;
  let serverNamed = false;
  let warning: string | undefined;

  for (let index = 0; index < args.length && args[index] !== '--'; index++) {
    const word = args[index] as string;
    if (!/^-./.test(word)) {
      const child = operands === 0 && command.commands.find((each) => each.name() === word);
      if (child) command = child;
      else if (startsProgram(command, operands++)) programAt = index;
      continue;
    }
    const option = optionFor(command, word);
    const isServerFlag = SERVER_FLAG.test(word);
    const isForeign = (): boolean =>
      !option ||
      HELP_AND_VERSION.includes(word) ||
      (isServerFlag && (serverNamed || !couldNameServer(word, args[index + 1])));
    if (programAt !== undefined && isForeign())
      return { args: [...args.slice(0, programAt), '--', ...given.slice(programAt)], command };
    serverNamed ||= isServerFlag;
    if (programAt !== undefined && isServerFlag)
      warning = `${word} was taken to name a tmux server. To give it to ${args[programAt]}, put -- before ${args[programAt]}.`;
    if (!option || (word !== option.short && word !== option.long)) continue;
    if (option.required) index++;
    else if (option.optional && hasValue(option, args.slice(index + 1), operands)) index++;
    else if (option.optional) args[index] = `${word}=`;
  }
  return { args, command, warning };
}

/** Not in `ls -S`, `ls -S /tmp` or `curl -L https://example.com`. */
function couldNameServer(flag: string, next = ''): boolean {
  const value = flag.slice(2) || next;
  if (value === '' || value.startsWith('-') || (flag.startsWith('-L') && value.includes('/'))) return false;
  try {
    return statSync(value).isSocket();
  } catch {
    return true;
  }
}

/** A bare number is no time, so in `wait --stable 3`, where nothing else names a pane, it is the pane. */
function hasValue({ flags }: Option, [next = '', after = '-']: string[], operands: number): boolean {
  const isOnlyOperand = operands === 0 && after.startsWith('-');
  return /^\d/.test(next) && !(flags.endsWith('[time]') && /^\d+$/.test(next) && isOnlyOperand);
}

/** Whether the command's operand at this position is the first word of another program's command line. */
function startsProgram(command: Command, position: number): boolean {
  const argument = command.registeredArguments[position];
  return argument?.variadic === true && ['command', 'args'].includes(argument.name());
}

/** The command's or a parent's option that this word gives, also as `--name=value` or `-Lvalue`. */
function optionFor(command: Command | null, word: string): Option | undefined {
  if (!command) return undefined;
  const gives = ({ short, long, required }: Option): boolean =>
    word === short ||
    word.split('=')[0] === long ||
    (required && short !== undefined && word.startsWith(short));
  return command.options.find(gives) ?? optionFor(command.parent, word);
}
