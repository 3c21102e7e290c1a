import type { Csi } from '../vt/csi.ts';
import { type Pen, sgrCodesOf } from '../vt/pen.ts';
import { readSgr } from '../vt/xterm.ts';

export const RESET = '\x1b[0m';

/** Programs switch between a few styles; one that paints in millions only loses the shortcut. */
const MOST_REMEMBERED = 256;

/** Follows a program's SGR sequences, and sums them up as the one that sets the same style after a reset. */
export class StyleSequence {
  #pen = plainPen();
  /** The sequences that were worked out before, by the pen's `fg`. */
  readonly #known = new Map<number, Pen & { sequence: string }>();

  /** Gives the sequence for the style that is now in force; for plain text, an empty one. */
  apply(sgr: Csi): string {
    const pen = this.#pen;
    readSgr(sgr, pen);
    const known = this.#known.get(pen.fg);
    if (known?.bg === pen.bg && known.underline === pen.underline) return known.sequence;
    const codes = sgrCodesOf(pen).join(';');
    const sequence = codes && `\x1b[${codes}m`;
    if (this.#known.size < MOST_REMEMBERED) this.#known.set(pen.fg, { ...pen, sequence });
    return sequence;
  }

  reset(): void {
    this.#pen = plainPen();
  }
}

function plainPen(): Pen {
  return { fg: 0, bg: 0, underline: 0 };
}
