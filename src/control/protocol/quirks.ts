// Every defect and difference of tmux that panewire has to know by version. Code asks for one by name, as in
// `hasQuirk(version, 'popupHasNoTitle')`, and never compares versions itself.

import { atLeast, type Release } from './version.ts';

/** The releases that have a quirk: `from` is the first with it, `before` the first without. */
interface Releases {
  readonly from?: Release;
  readonly before?: Release;
}

const QUIRKS = {
  // Crashes of the server

  /** tmux announces changes to a control client that is still connecting, and crashes on its missing state. */
  crashesOnHalfConnectedClient: { before: '3.7' },
  /** tmux crashes if a session ends while one of its clients has a subscription for the session as a whole. */
  crashesOnSessionSubscriber: { before: '3.7' },
  /** tmux crashes if a session ends while one of its windows is zoomed. */
  crashesEndingZoomedSession: { from: '3.4', before: '3.5' },
  /** With `remain-on-exit`, tmux crashes if a program exits with unread output, so no dead pane can be kept. */
  crashesKeepingDeadPane: { before: '3.3' },

  // Commands and replies

  /** `new-session -x -y` sizes every window but the first. */
  ignoresFirstWindowSize: { before: '3.3' },
  /** `display-popup` has no `-T`. */
  popupHasNoTitle: { before: '3.3' },
  /** A reply has `\$name` where the text has `$name`. */
  escapesDollarInReplies: { from: '3.4', before: '3.5' },

  /** `send-keys` has no `-K`, and only a key makes a person's client newer than a control client (server-client.c). */
  cannotPressClientKey: { before: '3.4' },
  /** A user key from `send-keys -K` that has no binding reaches the program as a stray letter. */
  typesUnboundUserKey: { from: '3.5', before: '3.7' },

  // Input

  /** `paste-buffer` spells control characters out (`^[`) unless given `-S`, a flag that older releases reject. */
  pasteSpellsOutControls: { from: '3.7' },
  /** Extended keys are written `CSI code ; modifiers u`; later releases write `CSI 27 ; modifiers ; code ~`. */
  extendedKeysAreCsiU: { before: '3.5' },

  // Placing characters on the screen

  /** A zero-width joiner is an ordinary combining mark, so each part of a joined emoji has cells of its own. */
  joinerIsPlainMark: { before: '3.3' },
  /** Joined emoji, skin tones and flags share one wide cell, and an emoji that takes a skin tone is always wide. */
  combinesEmoji: { from: '3.4' },
  /** Only real pairs share a cell: two halves of a flag, or a skin tone and an emoji that takes one. */
  checksEmojiPairs: { from: '3.6' },
  /** A cell holds 32 bytes of UTF-8 instead of 21. */
  hasLargerCells: { from: '3.6' },
  /** The repeat sequence (`CSI b`) repeats only an ASCII character. */
  repeatsOnlyAscii: { before: '3.5' },
  /** A character that becomes wide skips the next cell and pads the one after it, instead of padding the next. */
  wideningSkipsCell: { before: '3.5' },
  /** A character that becomes wide in the last column takes the cursor back onto it, so the line does not wrap. */
  wideningCancelsWrap: { before: '3.7' },
  /** ASCII written over the right half of a wide character in the first column does not erase that character. */
  sparesWideFirstColumn: { before: '3.7' },
} as const satisfies Record<string, Releases>;

export type Quirk = keyof typeof QUIRKS;

/** Whether tmux `version`, as tmux prints it (`3.3a`, `next-3.8`), has the quirk. */
export function hasQuirk(version: string, quirk: Quirk): boolean {
  const { from, before }: Releases = QUIRKS[quirk];
  return (!from || atLeast(version, from)) && !(before && atLeast(version, before));
}
