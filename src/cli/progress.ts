import { age, printable } from './text.ts';

const FRAMES = '|/-\\';
const FRAME_MS = 200;
/** Without a terminal, each report of progress takes a new line, so reports are this far apart. */
const LINE_MS = 15_000;
const ERASE_LINE = '\r\x1b[K';

/** Shows on standard error that the wait goes on. Returns a function that stops showing it. */
export function showProgress(label: string): () => void {
  const { stderr } = process;
  const text = (): string => `${printable(label)} (${age(performance.now())})`;
  if (!stderr.isTTY || process.env.TERM === 'dumb') {
    const timer = setInterval(() => stderr.write(`panewire: still ${text()}\n`), LINE_MS);
    return () => clearInterval(timer);
  }

  let frame = 0;
  const draw = (): unknown => {
    const line = `${FRAMES[frame++ % FRAMES.length]} ${text()}`;
    return stderr.write(ERASE_LINE + line.slice(0, (stderr.columns || 80) - 1));
  };
  const timer = setInterval(draw, FRAME_MS);
  return () => {
    clearInterval(timer);
    stderr.write(ERASE_LINE);
  };
}
