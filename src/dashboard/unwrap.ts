/** An agent's indentation and margin take up to so many of its pane's columns. */
const MARGIN_COLS = 6;
const PROSE = /^[\p{L}\p{N}"'“(`]/u;
const NUMBERED = /^\d+[.)] /;

/** Joins the lines that an agent broke to fit its pane, so that a card of another width can break them afresh. */
export function unwrap(text: string, cols: number): string {
  const lines = text.split('\n');
  const continues = (line: string, above: string): boolean =>
    PROSE.test(line) && !NUMBERED.test(line) && `${above} ${line.split(' ')[0]}`.length > cols - MARGIN_COLS;
  return lines.reduce((joined, line, index) => {
    const above = lines[index - 1] as string;
    return `${joined}${above !== '' && continues(line, above) ? ' ' : '\n'}${line}`;
  });
}
