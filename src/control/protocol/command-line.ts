import { PanewireError } from '../../common/errors.ts';
import { builtIn, isKnown } from './command-names.ts';
import { HIDDEN } from './hidden-value.ts';
import { type Command, quoteArgument } from './quote.ts';

/** tmux's parser overflows somewhere between 9,000 and 12,000. */
const MAX_ARGUMENTS = 9000;

/** Commands as one line of tmux's syntax, which is also the form that `if-shell` takes. Directives go before it. */
export function commandLine(commands: readonly Command[]): string {
  let directives = '';
  let line = '';
  for (const command of commands) {
    const [name] = command;
    if (name === HIDDEN) directives += `${spell(name, command)}\n`;
    else line += (line && ' ; ') + spell(isKnown(name) ? builtIn(name) : quoteName(name), command);
  }
  return directives + line;
}

/** One command under the name it was given, so that the user's aliases apply. */
export function verbatimLine(command: Command): string {
  return spell(quoteName(command[0]), command);
}

function quoteName(name: string): string {
  // Even in quotes, `X=1` would set a variable and get no reply.
  if (typeof name === 'string' && /^[^\s=]+$/.test(name)) return quoteArgument(name);
  throw new PanewireError(
    'INVALID_ARGUMENT',
    `${JSON.stringify(name)} is not a tmux command's name. Pass the name and each argument separately.`,
  );
}

function spell(name: string, command: Command): string {
  if (command.length > MAX_ARGUMENTS) {
    throw new PanewireError('LIMIT', `A tmux command takes at most ${MAX_ARGUMENTS} arguments.`);
  }
  let line = name;
  for (let index = 1; index < command.length; index++) line += ` ${quoteArgument(command[index] as string)}`;
  return line;
}

export interface Flags {
  /** Each flag given, with its value if it takes one. */
  readonly flags: ReadonlyMap<string, string>;
  readonly positionals: readonly string[];
}

/** Reads a command's arguments as tmux will; `valued` holds the letters of the flags that take a value. */
export function readFlags([, ...args]: Command, valued: string): Flags {
  const flags = new Map<string, string>();
  while (args[0]?.startsWith('-') && args[0] !== '-') {
    const letters = [...(args.shift() as string).slice(1)];
    if (letters.join('') === '-') break;
    for (let letter = letters.shift(); letter; letter = letters.shift()) {
      flags.set(letter, valued.includes(letter) ? letters.splice(0).join('') || (args.shift() ?? '') : '');
    }
  }
  return { flags, positionals: args };
}
