import type { Key } from '../context.ts';
import { parseKey } from './keys.ts';

const TOKEN = /\\(?:x(?<hex>[0-9a-fA-F]{2})|(?<escaped>[nrte\\{]))|\{(?<name>[A-Za-z][\w+-]{0,39}[^\s{}])\}/g;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', e: '\x1b', '\\': '\\', '{': '{' };

/** Cuts `send`'s input into runs of bytes and named keys. */
export function tokenize(input: string): (Buffer | Key)[] {
  const pieces: (Buffer | Key)[] = [];
  let run: Buffer[] = [];
  let from = 0;
  const endRun = (): void => {
    const bytes = Buffer.concat(run);
    if (bytes.length > 0) pieces.push(bytes);
    run = [];
  };

  for (const match of input.matchAll(TOKEN)) {
    const { hex, escaped, name } = match.groups ?? {};
    const key = name === undefined ? undefined : keyInBraces(name, input[match.index - 1]);
    if (name !== undefined && !key) continue;
    run.push(Buffer.from(input.slice(from, match.index)));
    from = match.index + match[0].length;
    if (hex) run.push(Buffer.from(hex, 'hex'));
    if (escaped) run.push(Buffer.from(ESCAPES[escaped] as string));
    if (key) {
      endRun();
      pieces.push(key);
    }
  }
  run.push(Buffer.from(input.slice(from)));
  endRun();
  return pieces;
}

function keyInBraces(name: string, before: string | undefined): Key | undefined {
  // `${HOME}` and `${end}` are shell variables; `${Enter}` is a dollar sign and a key.
  if (before === '$' && !/^[A-Z](?:[a-z]|-)/.test(name)) return undefined;
  return parseKey(name);
}
