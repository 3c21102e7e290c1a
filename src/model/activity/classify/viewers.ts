import type { Sample } from '../facts.ts';
import { namesOf } from '../programs.ts';

const EDITOR =
  /^(g?n?vim?|view|vimdiff|vim\.\w+|r?nano|pico|emacs\S*|mg|zile|micro|hx|helix|kak|joe|jed|ne|mcedit|editor)$/;
const PAGER = /^(less|more|most|pg|pager|moar|ov|info|pinfo|mcview)$/;

const EDITOR_FOOT =
  /^-- (INSERT|VISUAL|REPLACE).* --|^\^X Exit|\b(2|F2 ?)Save\b|^-[-U=]{2,3}[:@][-*%]{2}|\s\d+,\d+(-\d+)?\s+(All|Top|Bot|\d+%)$|^".*"( \[.*\])? \d+(L|\slines?),/;
const PAGER_FOOT = /^:$|\(END\)|--More--|^ ?Manual page |\blines \d+-\d+/;

/** Whether the pane shows a document in an editor or a pager: by the program's name, or else by its last rows. */
export function viewerOf(sample: Sample): 'editor' | 'pager' | undefined {
  const { rows, cursor, beforeCursor } = sample.screen;
  const names = namesOf(sample);
  if (names.some((name) => EDITOR.test(name))) return 'editor';
  const isAtFoot = cursor.y === rows.length - 1 && sample.modes.cursorVisible;
  if (isAtFoot && names.some((name) => PAGER.test(name))) return 'pager';
  if (isAtFoot && PAGER_FOOT.test(beforeCursor)) return 'pager';
  if (!sample.modes.alternate) return undefined;
  // At its first page, less shows only the file's name: in reverse video, or in italics where TERM is `screen`.
  const first = isAtFoot && cursor.x > 0 ? sample.cell?.(0, cursor.y) : undefined;
  if (first?.inverse || first?.italic) return 'pager';
  const foot = rows.slice(-3);
  return foot.some((row) => row === '~' || EDITOR_FOOT.test(row)) ? 'editor' : undefined;
}
