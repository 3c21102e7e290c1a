// asciinema's format, version 2: a header line, then one line `[seconds, type, data]` for each event.

import { StringDecoder } from 'node:string_decoder';
import type { Screen } from '../../model/screen/types.ts';
import type { SecretMask } from './secret-mask.ts';

/** Hours of a busy terminal. The transcript goes on past it. */
const LARGEST_CAST_BYTES = 256 * 1024 * 1024;
/** Events are written together, after this long or once there are this many characters. */
const FLUSH_MS = 200;
const FLUSH_CHARACTERS = 64 * 1024;
const RESET = '\x1bc';

interface CastOptions {
  title: string;
  startedAt: Date;
  mask: SecretMask;
  append(text: string): void;
  /** Called once, when the cast ends early. */
  onFailure(error: unknown): void;
}

/** Writes what a pane shows and is sent, with the time of each piece. */
export class Asciicast {
  readonly #options: CastOptions;
  readonly #began = performance.now();
  readonly #decoder = new StringDecoder();
  #size: string;
  /** Output that may be the start of an echoed secret. */
  #held = '';
  #unwritten: string;
  #bytes = 0;
  #timer: NodeJS.Timeout | undefined;
  #failed = false;

  constructor(screen: Screen, options: CastOptions) {
    const { title, startedAt } = options;
    const timestamp = Math.floor(startedAt.getTime() / 1000);
    this.#options = options;
    this.#size = `${screen.cols}x${screen.rows}`;
    this.#unwritten = `${JSON.stringify({ version: 2, width: screen.cols, height: screen.rows, timestamp, title })}\n`;
    this.#show(screen.serialize());
    this.flush();
  }

  hasSize({ cols, rows }: { cols: number; rows: number }): boolean {
    return this.#size === `${cols}x${rows}`;
  }

  output(data: Uint8Array): void {
    this.#show(this.#decoder.write(data));
  }

  input(text: string): void {
    this.#add('i', text);
  }

  /** After a resize or a gap, output alone no longer leads to the right screen. */
  redraw(screen: Screen): void {
    const size = `${screen.cols}x${screen.rows}`;
    if (!this.hasSize(screen)) this.#add('r', size);
    this.#size = size;
    this.#held = '';
    this.#show(RESET + screen.serialize());
  }

  end(): void {
    if (this.#held) this.#add('o', this.#held);
    this.#held = '';
    this.flush();
  }

  flush(): void {
    const text = this.#unwritten;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.#unwritten = '';
    if (text === '' || this.#failed) return;
    try {
      this.#bytes += Buffer.byteLength(text);
      if (this.#bytes > LARGEST_CAST_BYTES)
        throw new Error(`It is at most ${LARGEST_CAST_BYTES / 2 ** 20} MiB.`);
      this.#options.append(text);
    } catch (error) {
      this.#failed = true;
      this.#options.onFailure(error);
    }
  }

  #show(text: string): void {
    const [safe, held] = this.#options.mask.split(this.#held + text);
    this.#held = held;
    if (safe) this.#add('o', safe);
  }

  #add(type: 'o' | 'i' | 'r', data: string): void {
    if (this.#failed) return;
    const seconds = Math.round(performance.now() - this.#began) / 1000;
    this.#unwritten += `${JSON.stringify([seconds, type, data])}\n`;
    if (this.#unwritten.length > FLUSH_CHARACTERS) this.flush();
    else this.#timer ??= setTimeout(() => this.flush(), FLUSH_MS);
  }
}
