import { builtInSpelling } from './command-names.ts';
import { PanewireError } from './errors.ts';
import { type Command, quoteArgument } from './quote.ts';

/** tmux's parser overflows somewhere between 9,000 and 12,000. */
const MAX_ARGUMENTS = 9000;

/** Commands as one line of tmux's syntax, which is also the form that `if-shell` takes. */
export function commandLine(commands: readonly Command[]): string {
  let line = '';
  for (const command of commands) {
    line += (line && ' ; ') + spell(builtInSpelling(command[0]) ?? quoteName(command[0]), command);
  }
  return line;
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
