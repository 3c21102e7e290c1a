// tmux logs every command with its arguments, and any client can read that log with `show-messages`. The
// directive `%hidden NAME=value` is no command: the parser stores the value, where formats can read it and no
// program inherits it, and nothing is logged.

import { randomBytes } from 'node:crypto';
import type { Command } from './quote.ts';

/** Stands in the place of a command's name. It takes effect before all the commands of its line, and gives no reply. */
export const HIDDEN = '%hidden';

/** From 3.7 a directive holds at most 16 KiB, and a character is up to 4 bytes. */
const PIECE = /.{1,4000}/gsu;

export interface HiddenValue {
  /** What gives tmux the value. */
  readonly define: readonly Command[];
  /** A format that expands to the value. */
  readonly format: string;
  /** The commands that make tmux forget it. */
  readonly forget: readonly Command[];
}

export function hiddenName(): string {
  return `PANEWIRE_${randomBytes(8).toString('hex')}`;
}

export function hide(value: string): HiddenValue {
  const pieces = (value.match(PIECE) ?? []).map((text) => ({ name: hiddenName(), text }));
  return {
    define: pieces.map(({ name, text }) => [HIDDEN, `${name}=${text}`]),
    format: pieces.map(({ name }) => `#{${name}}`).join(''),
    forget: pieces.map(({ name }) => ['set-environment', '-gu', name]),
  };
}
