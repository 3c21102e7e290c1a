import { quoteFish, quotePosix } from '../../common/words.ts';
import { PanewireError } from '../../control/errors.ts';
import { FISH_HELPERS, POSIX_HELPERS } from './helpers.ts';
import { MARKER_CODE } from './markers.ts';

export type Syntax = 'posix' | 'fish';

/** Where the prompt leaves the cursor, in a pane this wide. */
export interface Place {
  readonly x: number;
  readonly cols: number;
}

/** Far above any script that is written by hand or by a model; longer ones belong in a file. */
const LONGEST_COMMAND_BYTES = 1024 * 1024;

/** A terminal in line mode may take only 1,023 bytes a line, and an encoded byte takes up to five. */
const BYTES_PER_LINE = 200;

/** More would only push a person's screen away. */
const MOST_SHOWN_CHARACTERS = 2000;

const END_OF_FILE = '\x04';

/** Everything but printable ASCII, and what some shell reads specially even between single quotes. */
const NEEDS_ENCODING = /[^ "-&(-[\]-~]/g;
const CONTROLS = /[\0-\x08\x0b-\x1f\x7f-\x9f]/g;

export function assertCommand(command: string | readonly string[]): void {
  const words: readonly unknown[] = Array.isArray(command) ? command : [command];
  if (words.length === 0 || !words.every((word) => typeof word === 'string'))
    throw new PanewireError('INVALID_ARGUMENT', 'A command is a string, or an array of one or more strings.');
  const text = words.join(' ');
  if (text.includes('\0'))
    throw new PanewireError('INVALID_ARGUMENT', 'A command cannot hold a NUL character.');
  const size = Buffer.byteLength(text);
  if (size > LONGEST_COMMAND_BYTES) {
    const message = `The command is ${size} bytes long, and the limit is ${LONGEST_COMMAND_BYTES}. Put it in a file.`;
    throw new PanewireError('LIMIT', message);
  }
}

/** The lines that make a shell run one command between markers. They are printable ASCII in any locale. */
export class Wrapper {
  readonly #command: string | readonly string[];
  readonly #nonce: string;
  readonly #place: Place;

  constructor(command: string | readonly string[], nonce: string, place: Place) {
    this.#command = command;
    this.#nonce = nonce;
    this.#place = place;
  }

  /** The one line to type at a shell that has the helpers, if the command is short and plain enough. */
  direct(syntax: Syntax, longest: number): string | undefined {
    const source = sourceOf(this.#command, syntax);
    if (source.length > longest || shown(source) !== source) return undefined;
    const word = `'${encode(Buffer.from(source))}'`;
    const length = this.#call(syntax, 0, word).length;
    return length > longest ? undefined : this.#pad(this.#call(syntax, this.#rowsOf(length), word));
  }

  /** A line for any shell, which makes it read `script` without echo. fish alone reads `'\\'` as one character. */
  get loader(): string {
    const announce = String.raw`printf "\033]${MARKER_CODE};${this.#nonce};feed;;%s\a" "$0">/dev/tty`;
    const read = `PATH=$PATH:/bin:/usr/bin;s=$(stty -g);stty sane -echo;${announce};cat;stty $s`;
    return this.#pad(String.raw`eval "$(/bin/sh -c '${read}' '\\')"`);
  }

  /** What the loader reads: the helpers, then the command in short lines. */
  script(syntax: Syntax): string {
    const source = sourceOf(this.#command, syntax);
    const words = `${longWord(source)} \\\n${longWord(shown(source))}`;
    const call = this.#call(syntax, this.#rowsOf(this.loader.trimEnd().length), words);
    return `${syntax === 'fish' ? FISH_HELPERS : POSIX_HELPERS}\n${call}\n${END_OF_FILE}`;
  }

  /** `eval` stays at the top level, where `declare` and `set` make what outlasts the run. */
  #call(syntax: Syntax, rows: number, words: string): string {
    const begin = `__pw_begin ${this.#nonce} ${String(rows).padStart(3, '0')} ${this.#place.x + 1} ${words}`;
    if (syntax === 'fish') return `${begin};eval $__pw_c;__pw_end`;
    return `{ ${begin}&&:;} 2>/dev/null;$__pw_e eval "$__pw_c";{ __pw_end&&:;} 2>/dev/null`;
  }

  /** The rows that a typed line takes, with the space that goes before it. */
  #rowsOf(length: number): number {
    return Math.floor((this.#place.x + 1 + length) / this.#place.cols) + 1;
  }

  /** Shells disagree on where a line that just fills its row leaves the cursor. */
  #pad(line: string): string {
    return (this.#place.x + 1 + line.length) % this.#place.cols === 0 ? `${line} ` : line;
  }
}

/** Whether some input is one of a wrapper's. */
export function isWrapper(input: Uint8Array): boolean {
  const bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
  return bytes.includes('__pw_begin ') || bytes.includes(`]${MARKER_CODE};`);
}

/** The syntax of the shell that answered the loader with this value. */
export function syntaxOf(feedValue: string): Syntax {
  return feedValue.length === 1 ? 'fish' : 'posix';
}

function sourceOf(command: string | readonly string[], syntax: Syntax): string {
  if (typeof command === 'string') return command;
  return command.map((word, index) => quoteWord(word, syntax, index === 0)).join(' ');
}

/** The first word is always quoted, so that it is never an alias, a keyword or an assignment. */
function quoteWord(word: string, syntax: Syntax, first: boolean): string {
  if (!first && /^[\w@+:,./-]+$/.test(word)) return word;
  return syntax === 'fish' ? quoteFish(word) : quotePosix(word);
}

function shown(source: string): string {
  const text =
    source.length > MOST_SHOWN_CHARACTERS ? `${source.slice(0, MOST_SHOWN_CHARACTERS)}...` : source;
  return text.replace(CONTROLS, '?');
}

/** As `printf %b` reads it. */
function encode(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(NEEDS_ENCODING, (byte) => `\\0${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
}

function longWord(text: string): string {
  const bytes = Buffer.from(text);
  const lines: string[] = [];
  for (let at = 0; at < bytes.length; at += BYTES_PER_LINE)
    lines.push(encode(bytes.subarray(at, at + BYTES_PER_LINE)));
  return `'${lines.join("'\\\n'")}'`;
}
