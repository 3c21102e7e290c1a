// The pane option in which connections tell each other whether a result has been seen.

import { createHash, randomBytes } from 'node:crypto';
import type { Command } from '../../control/protocol/quote.ts';
import type { Activity } from '../../model/activity/types.ts';

const OPTION = '@panewire_seen';
/** The version, then `SeenMark`'s fields, then a random word by which two equal marks differ. */
const FORM = /^1:(seen|unseen):(\w*):(\w*):(\d*):\w+$/;

export interface SeenMark {
  readonly unseen: boolean;
  /** The `situationOf` that was dismissed, or empty. */
  readonly dismissed: string;
  /** A digest of the screen. It tells which result is meant, since connections share no clock. */
  readonly screen: string;
  /** The status of the shell's command that left this screen. */
  readonly exitCode: number | undefined;
}

/** Undefined if the option is unset, damaged, or of a later version. */
export function parseMark(text: string): SeenMark | undefined {
  const [, state, dismissed = '', screen = '', exitCode] = FORM.exec(text) ?? [];
  if (!state) return undefined;
  return { unseen: state === 'unseen', dismissed, screen, exitCode: exitCode ? Number(exitCode) : undefined };
}

/** Stores a mark. With `replacing`, tmux keeps any other mark that has been stored since that one was read. */
export function storeMark(paneId: string, mark: SeenMark, replacing?: string): Command {
  const { unseen, dismissed, screen, exitCode = '' } = mark;
  const nonce = randomBytes(3).toString('hex');
  const text = [1, unseen ? 'unseen' : 'seen', dismissed, screen, exitCode, nonce].join(':');
  // Text that is no mark of ours must not become part of a format.
  const isConditional = replacing === '' || (replacing !== undefined && FORM.test(replacing));
  const value = isConditional ? `#{?#{==:#{${OPTION}},${replacing}},${text},#{${OPTION}}}` : text;
  return ['set-option', '-pF', '-t', paneId, OPTION, value];
}

/** What a dismissal is about: the pane's process, its state and its question. */
export function situationOf({ state, waitingIn, prompt, detail, choices }: Activity, pid: number): string {
  const question = waitingIn === 'question' ? [prompt, detail, choices?.map(({ label }) => label)] : [];
  // tmux 3.8 forgets a dead pane's pid.
  return digestOf(JSON.stringify([state, state === 'exited' ? 0 : pid, question]));
}

export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 12);
}
