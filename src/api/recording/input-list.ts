import type { RecordedInput } from './report.ts';

/** A transcript lists this many inputs, and this much of each. The cast has all of it. */
const MOST_INPUTS = 100_000;
const LONGEST_TEXT = 4096;
const PASTE_MARKS = /\x1b\[20[01]~/g;

/** What was typed or pasted, without the sequences that tell a program about a paste. */
export function inputText(data: Uint8Array): string {
  return Buffer.from(data).toString().replace(PASTE_MARKS, '');
}

/** The input that a pane was sent, with one entry for each call such as `submit`. */
export class InputList {
  readonly all: RecordedInput[] = [];
  #listed = 0;
  /** What the present call has sent so far; a run's wrapper is left out, as the screen shows its command. */
  #call: 'nothing' | 'input' | 'wrapper' = 'nothing';

  nextCall(): void {
    this.#call = 'nothing';
  }

  add(atMs: number, text: string, secret: boolean): void {
    if (this.#call === 'wrapper') return;
    const earlier = this.#takeBack();
    if (this.all.length >= MOST_INPUTS) return;
    const whole = ((earlier?.text ?? '') + text).slice(0, LONGEST_TEXT);
    this.all.push({
      atMs: earlier?.atMs ?? atMs,
      ...(secret || earlier?.secret ? { secret: true } : { text: whole }),
    });
    this.#call = 'input';
  }

  wasWrapper(): void {
    this.#takeBack();
    this.#call = 'wrapper';
  }

  /** The entries that the transcript does not have yet. */
  takeUnlisted(): RecordedInput[] {
    const unlisted = this.all.slice(this.#listed);
    this.#listed = this.all.length;
    return unlisted;
  }

  #takeBack(): RecordedInput | undefined {
    return this.#call === 'input' && this.all.length > this.#listed ? this.all.pop() : undefined;
  }
}
