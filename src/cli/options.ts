// What several commands share in declaring and reading their arguments.

import type { Command } from 'commander';
import { Failure, parseDuration } from '../service/rpc/protocol.ts';

export function usage(message: string): Failure {
  return new Failure('INVALID_ARGUMENT', message);
}

/** Adds a subcommand, with the examples that its help ends in. */
export function define(parent: Command, syntax: string, description: string, ...examples: string[]): Command {
  const lines = examples.map(
    (example) => `\n  ${example.includes('panewire ') ? '' : 'panewire '}${example}`,
  );
  return parent
    .command(syntax)
    .description(description)
    .addHelpText('after', `\nExample:${lines.join('')}`);
}

/** For an option that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function integer(text: string): number {
  if (/^-?\d+$/.test(text)) return Number(text);
  throw usage(`${JSON.stringify(text)} is not a whole number.`);
}

export function withSize(command: Command): Command {
  return command.option('--cols <n>', 'the width', integer).option('--rows <n>', 'the height', integer);
}

/** Refuses a resize that names neither width nor height. */
export function requireSize<Size extends object>(size: Size): Size {
  if (Object.keys(size).length > 0) return size;
  throw usage('Give --cols, --rows or both.');
}

/** `K=V`, or `K` alone for the caller's own value, which keeps a secret off the command line. */
export function variable(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [name = '', value = process.env[name]] = text.split(/=(.*)/s);
  if (name === '' || value === undefined)
    throw usage('--env takes NAME=VALUE, or the name of a variable that is set.');
  return { ...earlier, [name]: value };
}

/** One word goes through the shell; several are a program and its literal arguments. */
export function programOf(words: string[]): string | string[] | undefined {
  return words.length > 1 ? words : words[0];
}

/** For an option whose value may be left out. `disambiguate` then gives it an empty one, read here as `true`. */
export function optional<Value>(parse: (text: string) => Value): (text: string) => Value | true {
  return (text) => text === '' || parse(text);
}

/** Where a new program starts, and its variables. */
export function withPlace(command: Command, usualDirectory = 'here'): Command {
  return command
    .option('--cwd <dir>', `where it starts (default: ${usualDirectory})`)
    .option('--env <name=value>', 'set a variable; NAME alone passes on your own; repeatable', variable);
}

export function withTimeout(command: Command, usual: string): Command {
  return command.option(
    '--timeout <time>',
    `stop waiting after this long; 0 for never (default: ${usual})`,
    parseDuration,
  );
}
