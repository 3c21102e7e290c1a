import { lineDrawingGlyph } from './terminal/line-drawing.ts';
import { trimBlanks } from './terminal/row.ts';

const SGR = /\x1b\[[\d;:]*m/g;
const HYPERLINK = /\x1b\]8;[^\x1b\n]*\x1b\\/g;
/** tmux keeps C1 controls in its cells, and repeats a shift after a hyperlink. A terminal would obey both. */
const STRAY_CONTROL = /[\x0e\x0f\u0080-\u009f]/g;
const LINE_DRAWING = /\x0e([^\x0f]*)\x0f?/g;
const SEQUENCE_OR_LETTER = /\x1b\[[\d;:]*m|\x1b\]8;[^\x1b\n]*\x1b\\|[!-~]/g;

/** The lines of a `capture-pane -e` with their styles, and with line drawing as a person sees it. */
export function styledLines(captured: readonly string[]): string[] {
  if (captured.length === 0) return [];
  // Like styles, line drawing carries on from one line to the next.
  const text = captured.join('\n').replace(LINE_DRAWING, (_, letters: string) => drawLines(letters));
  return text.replace(STRAY_CONTROL, '').split('\n');
}

/** The same without styles or trailing blanks. */
export function plainLines(captured: readonly string[]): string[] {
  return styledLines(captured).map((line) => trimBlanks(withoutStyles(line)));
}

export function withoutStyles(line: string): string {
  return line.includes('\x1b') ? withoutLinks(line).replace(SGR, '') : line;
}

export function withoutLinks(line: string): string {
  return line.replace(HYPERLINK, '');
}

function drawLines(letters: string): string {
  return letters.replace(SEQUENCE_OR_LETTER, (match) =>
    match.length > 1 ? match : String.fromCharCode(lineDrawingGlyph(match.charCodeAt(0))),
  );
}
