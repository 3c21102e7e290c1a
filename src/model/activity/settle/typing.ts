import type { Facts, Verdict } from '../facts.ts';
import { readStructure } from '../structure/index.ts';
import { hasEnter } from './pending-input.ts';

/** A line entered into a pane at rest. It is forgotten once the work that it starts has been seen. */
export interface Submission {
  readonly at: number;
  /** The `waiting` verdict that the line answered. */
  readonly asked: Verdict | undefined;
  readonly text: string;
  /** The screen at Enter, to tell a reply from what was there already. */
  readonly rowsBefore: readonly string[];
}

/** So much of the end of a line is kept, to tell its echo from the reply. It is more than a screen can show. */
const MAX_TYPED_BYTES = 65_536;

const [PASTE_START, PASTE_END] = ['\x1b[200~', '\x1b[201~'];
/** Escape alone, and as xterm's and kitty's extended keys send it. */
const ESCAPE = ['\x1b', '\x1b[27;1;27~', '\x1b[27u'];
const LONGEST_KEY_BYTES = 16;
/** Control characters, and the escape sequences of keys and pastes. */
const NOT_TEXT = /\p{Cc}(?:(?<![\t-\r])\[[\d;]*[~A-Z])?/gu;

/** What has been sent to a pane since the last Enter. */
export class Typing {
  #typed = '';

  /** Gives the input since the last Enter, if `data` submits it to a pane whose verdict is `current`. */
  note(data: Uint8Array, current: Verdict | undefined): string | undefined {
    const typed = (this.#typed + Buffer.from(data.subarray(-MAX_TYPED_BYTES))).slice(-MAX_TYPED_BYTES);
    const isPaste =
      typed.endsWith(PASTE_END) || typed.lastIndexOf(PASTE_START) > typed.lastIndexOf(PASTE_END);
    // An agent takes the newlines of a paste as text.
    const enters = hasEnter(data) ? !(current?.agent && isPaste) : closesDialog(Buffer.from(data), current);
    this.#typed = enters ? '' : typed;
    return enters ? typed : undefined;
  }
}

/** Escape, or a choice's own key, answers an agent's dialog without Enter. */
function closesDialog(data: Buffer, current: Verdict | undefined): boolean {
  if (!current?.agent || current.state !== 'waiting' || data.length > LONGEST_KEY_BYTES) return false;
  const pressed = data.toString();
  return ESCAPE.includes(pressed) || current.dialog?.choices.some(({ key }) => key === pressed) === true;
}

/** What Enter submits, given the last verdict and facts. An empty line is nothing to a shell or an agent. */
export function submissionOf(
  typed: string,
  at: number,
  verdict: Verdict,
  facts: Facts | undefined,
): Submission | undefined {
  const asked = verdict.state === 'waiting' ? verdict : undefined;
  const draft = facts?.agent && readStructure(facts).inputBox?.text;
  if (!asked && !draft && !/[^\p{Cc} ]/u.test(typed)) return undefined;
  return {
    at,
    asked,
    text: typed.replace(NOT_TEXT, '') || draft || '',
    rowsBefore: facts?.screen.rows ?? [],
  };
}
