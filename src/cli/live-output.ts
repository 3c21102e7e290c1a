import { lastDrawn } from '../common/last-drawn.ts';

/** An unfinished line is held back no longer than this, in characters. */
const LONGEST_HELD_LINE = 1024 * 1024;

/** Prints a run's output as it comes. Of a line that is redrawn, such as a progress bar, a pipe gets only the last version. */
export class LiveOutput {
  readonly #write: (text: string) => void;
  readonly #terminal = Boolean(process.stdout.isTTY);
  #held = '';
  #atLineStart = true;
  #styled = false;

  constructor(write: (text: string) => void) {
    this.#write = write;
  }

  write(text: string): void {
    if (this.#terminal) this.#print(text);
    else this.#byLines(text);
  }

  #byLines(text: string): void {
    const end = text.lastIndexOf('\n') + 1;
    if (end > 0) this.#print(lastDrawn(this.#held + text.slice(0, end)));
    this.#held = end > 0 ? text.slice(end) : this.#held + text;
    if (this.#held.length > LONGEST_HELD_LINE) this.#flush();
  }

  /** Prints the unfinished line, which may be a question, so that a message can follow on a line of its own. */
  endLine(): void {
    this.#flush();
    if (!this.#atLineStart && process.stderr.isTTY) process.stderr.write('\n');
    this.#atLineStart = true;
  }

  end(): void {
    this.#flush();
    if (!this.#terminal) return;
    if (this.#styled) this.#write('\x1b[0m');
    if (!this.#atLineStart) this.#write('\n');
  }

  #flush(): void {
    this.#print(lastDrawn(this.#held));
    this.#held = '';
  }

  #print(text: string): void {
    if (text === '') return;
    this.#atLineStart = text.endsWith('\n');
    this.#styled ||= text.includes('\x1b');
    this.#write(text);
  }
}
