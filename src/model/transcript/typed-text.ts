const KEY_SEQUENCE = /\x1b(?:\[[ -?]*[@-~]|O.|.)?/g;
const CONTROLS = /[\0-\x08\x0b-\x1f]/g;
const BACKSPACE = '\x7f';

/** Ctrl-C and Ctrl-U drop the line so far. */
const DISCARDED = /^.*[\x03\x15]/s;

/** The keys that send a signal, as the terminal echoes them. */
const SIGNAL_ECHOES: Record<string, string> = { '\x03': '^C', '\x1a': '^Z', '\x1c': '^\\' };

/** The lines that some input leaves on screen. The last is left out if it is empty and has no Enter. */
export function typedLines(input: string): string[] {
  const lines = rawLines(input).map((line) =>
    applyBackspaces(line.replace(DISCARDED, '').replace(CONTROLS, '')),
  );
  const last = (lines.pop() ?? '') + (SIGNAL_ECHOES[input.at(-1) ?? ''] ?? '');
  return last === '' ? lines : [...lines, last];
}

/** Text that was echoed before it was taken back. */
export function erasedText(input: string): string[] {
  const corrected = rawLines(input).filter((line) => line.includes(BACKSPACE) || DISCARDED.test(line));
  return corrected.flatMap((line) => line.split(/[\x03\x15\x7f]/).slice(0, -1));
}

function rawLines(input: string): string[] {
  return input.replace(KEY_SEQUENCE, '').split(/\r\n?|\n/);
}

function applyBackspaces(line: string): string {
  if (!line.includes(BACKSPACE)) return line;
  const kept: string[] = [];
  for (const character of line) {
    if (character === BACKSPACE) kept.pop();
    else kept.push(character);
  }
  return kept.join('');
}
