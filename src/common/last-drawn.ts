/** Live output as a terminal would leave it: only the last drawing of each line, with its backspaces applied. */
export function lastDrawn(text: string): string {
  if (!/[\r\b]/.test(text)) return text;
  const lines = text.split('\n').map((line) => line.slice(line.lastIndexOf('\r') + 1));
  return lines.map(withoutBackspaces).join('\n');
}

function withoutBackspaces(line: string): string {
  if (!line.includes('\b')) return line;
  const cells: string[] = [];
  let column = 0;
  for (const character of line) {
    if (character === '\b') column = Math.max(0, column - 1);
    else cells[column++] = character;
  }
  return cells.join('').trimEnd();
}
