/* The lines that make a shell run one command between markers. They are printable ASCII in any locale. */
import { quoteFish, quotePosix } from '../../common/words.ts';
import { FISH_HELPERS, LOADER, POSIX_HELPERS } from './helpers.ts';
import type { ShellStatus } from './markers.ts';
import type { Command } from './types.ts';

export type Syntax = 'posix' | 'fish';

/** Where a line is typed, which says how to erase it afterwards. */
export interface Place {
  readonly cols: number;
  readonly rows: number;
  /** The column of the blank that precedes the line. */
  readonly x: number;
  /** The prompt after which the command is drawn: its last line, its end, and how far above this one it is. */
  readonly prompt: { readonly text: string; readonly x: number; readonly rowsUp: number };
  /** The rows of the prompt above its last line, as far as they are known. */
  readonly promptRows: number;
  /** The line editor keeps a long line on one row, and scrolls the prompt out of view. */
  readonly sideways: boolean;
}

/** A terminal may take only 1,023 bytes a line, and an encoded byte takes up to five. */
const BYTES_PER_LINE = 190;

/** A longer line is read silently instead, so that it neither pushes the screen away nor overflows. */
const MOST_TYPED_ROWS = 4;
const MOST_TYPED_CHARACTERS = 1000;

/** More would only push a person's screen away. */
const MOST_SHOWN_CHARACTERS = 2000;

/** Everything but printable ASCII, and what some shell reads specially even between single quotes. */
const UNSAFE_IN_QUOTES = /[^ "-&(-[\]-~]/g;
const CONTROLS = /[\0-\x08\x0b-\x1f\x7f-\x9f]/g;

/**
 * One word that every shell can read, and that gives its last status. Only fish takes `\'` for a quote between
 * quotes, so fish expands `$status` and gives `'0$?`, while the others expand `$?` and give `\$status0\`.
 */
const STATUS_WORD = String.raw`'\''$status'$?'\'`;

/** What the loader has found out about the shell that it runs in. */
export function readFeed(value: string): { syntax: Syntax; status: number } {
  return { syntax: value.startsWith("'") ? 'fish' : 'posix', status: Number(/\d+/.exec(value)?.[0] ?? 0) };
}

/** The one line to type at a shell that has the helpers, if the command is short and plain enough. */
export function directLine(call: Call, place: Place): string | undefined {
  const longest = Math.min(Math.min(MOST_TYPED_ROWS, place.rows - 2) * place.cols, MOST_TYPED_CHARACTERS);
  const source = sourceOf(call);
  if (call.hidden || source.length > longest || shown(source) !== source) return undefined;
  const { length } = callLine(call, place, 0);
  return length > longest ? undefined : padded(callLine(call, place, rowsOf(length, place)), place);
}

/** What the helpers are asked to run. */
export interface Call {
  readonly nonce: string;
  readonly syntax: Syntax;
  readonly command: Command;
  readonly hidden: boolean;
  /** What the command is to find in `$?`, if that is not what the shell has by then. */
  readonly status: ShellStatus | undefined;
}

/** A line for any shell, which makes it read a script without echo: the helpers, and then one call of them. */
export class Loader {
  readonly line: string;
  readonly #nonce: string;
  readonly #lineCount: number;
  readonly #rows: number;

  /** The script may be for `command`, whose size sets the number of lines to read. */
  constructor(nonce: string, place: Place, command: Command = '') {
    const source = sourceOf({ command, syntax: 'posix' });
    const bytes = POSIX_HELPERS.length + quoted(source).length + quoted(shown(source)).length;
    this.#nonce = nonce;
    this.#lineCount = Math.ceil(bytes / BYTES_PER_LINE) + 4;
    const read = `/bin/sh -c '${LOADER}' ${STATUS_WORD} ${nonce} ${this.#lineCount}`;
    const line = `eval "$(${read})";__panewire 2>/dev/null&&:`;
    this.line = padded(line, place);
    this.#rows = rowsOf(line.length, { ...place, sideways: false });
  }

  /** Whether the screen, with the line entered, shows that the editor scrolled it instead of wrapping it. */
  wentSideways(screen: readonly string[]): boolean {
    const start = this.line.slice(0, this.line.indexOf('PATH')).replaceAll(' ', '');
    return this.#rows < screen.length - 1 && !screen.join('').replaceAll(' ', '').includes(start);
  }

  running(call: Call, place: Place): string {
    const line = callLine(call, place, place.sideways ? 1 : this.#rows);
    // The loader's own line hands on the status, after `eval`, where it trips nothing.
    return this.#script(call.syntax, `${line}\n:`);
  }

  /** Has the shell say how this nonce's run ended. `status` is the shell's own, which it gets back. */
  asking(syntax: Syntax, status: number, place: Place): string {
    const rows = (place.sideways ? 1 : this.#rows) + place.prompt.rowsUp + place.promptRows;
    const call = `__pw_answer ${this.#nonce} ${rows} ${status}`;
    return this.#script(syntax, syntax === 'fish' ? call : `{ ${call}; } 2>/dev/null`);
  }

  /**
   * Should the loader have given up by the time that these lines arrive, they reach the prompt. So each is a call
   * of `:`, and any part of one is a single word that names no command.
   */
  #script(syntax: Syntax, call: string): string {
    const bytes = Buffer.from(`${syntax === 'fish' ? FISH_HELPERS : POSIX_HELPERS}\n${call}`);
    const size = Math.ceil(bytes.length / this.#lineCount);
    const lines = Array.from({ length: this.#lineCount }, (_, index) => {
      const piece = bytes.subarray(index * size, (index + 1) * size);
      return `: ${encode(piece, /\W/g)}:`;
    });
    return `${lines.join('\n')}${this.#nonce}\n`;
  }
}

/** `eval` stays at the top level, where `declare` and `set` make what outlasts the run. */
function callLine(call: Call, { prompt, promptRows, sideways }: Place, typedRows: number): string {
  const { nonce, syntax, hidden, status } = call;
  const source = sourceOf(call);
  const drawn = hidden ? '' : shown(sideways ? prompt.text + source : source);
  const words = [
    nonce,
    String(typedRows + prompt.rowsUp + (hidden ? promptRows : 0)).padStart(3, '0'),
    hidden || sideways ? 1 : prompt.x + 1,
    quoted(status ? codeThatSets(status) : ''),
    quoted(source),
    ...(drawn === source && !hidden ? [] : [quoted(drawn)]),
    ...(hidden ? [status?.code ?? 0] : []),
  ];
  const begin = `__pw_begin ${words.join(' ')}`;
  if (syntax === 'fish') return `${begin};eval $__pw_c;__pw_end`;
  return `{ ${begin}&&:;} 2>/dev/null;$__pw_e eval "$__pw_c";{ __pw_end&&:;} 2>/dev/null`;
}

function codeThatSets({ code, pipeline }: ShellStatus): string {
  const calls = (pipeline.length > 0 ? pipeline : [code]).map((each) => `__pw_is ${each}`);
  return calls.join('|') + (code === 0 ? '' : '&&:');
}

/** The rows that a typed line takes, with the blank before it. */
function rowsOf(length: number, { x, cols, sideways }: Place): number {
  return sideways ? 1 : Math.floor((x + 1 + length) / cols) + 1;
}

/** Shells disagree on where a line that just fills its row leaves the cursor. */
function padded(line: string, { x, cols }: Place): string {
  return (x + 1 + line.length) % cols === 0 ? `${line} ` : line;
}

function sourceOf({ command, syntax }: Pick<Call, 'command' | 'syntax'>): string {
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

function quoted(text: string): string {
  return `'${encode(Buffer.from(text), UNSAFE_IN_QUOTES)}'`;
}

/** As `printf %b` reads it. */
function encode(bytes: Buffer, unsafe: RegExp): string {
  return bytes
    .toString('latin1')
    .replace(unsafe, (byte) => `\\0${byte.charCodeAt(0).toString(8).padStart(3, '0')}`);
}
