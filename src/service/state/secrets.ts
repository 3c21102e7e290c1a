// The command log masks the values of `env`, also after the service has restarted, although they are stored
// nowhere. tmux keeps a fingerprint of each with the pane: enough to recognise the value in a text.

import { randomInt } from 'node:crypto';
import { unaliased } from '../../control/protocol/command-names.ts';
import type { Pane, Session, Tmux } from '../../index.ts';

/** A shorter value, such as `1` or `dev`, is no secret, and masking it would garble the log. */
const SHORTEST_SECRET = 4;
const MASK = '***';

/** A pane's option would hide its session's if both had one name. */
const OPTIONS = { pane: '@panewire-secrets', session: '@panewire-session-secrets' };

/** With these two, every product stays below 2^53, and so is exact. */
const MODULUS = 2 ** 31 - 1;
const LARGEST_BASE = 2 ** 21;

/** A value's length, and a 31-bit polynomial hash of it with a random base, which can slide along a text. */
export type Fingerprint = readonly [length: number, base: number, hash: number];

type Variables = Readonly<Record<string, string>> | undefined;

export function fingerprintsOf(env: Variables): Fingerprint[] {
  return Object.values(env ?? {})
    .map((value) => value.replaceAll('\r\n', '\n').trim())
    .filter(({ length }) => length >= SHORTEST_SECRET)
    .map((value) => {
      const base = randomInt(2 ** 16, LARGEST_BASE);
      let hash = 0;
      for (let index = 0; index < value.length; index++)
        hash = (hash * base + value.charCodeAt(index)) % MODULUS;
      return [value.length, base, hash];
    });
}

/** Notes the variables that a pane or a session was given. */
export async function keepSecrets(tmux: Tmux, { id }: Pane | Session, env: Variables): Promise<void> {
  const words = fingerprintsOf(env).map((fingerprint) => `${fingerprint.join('.')} `);
  if (words.length === 0) return;
  const [flags, option] = id.startsWith('%') ? ['-pa', OPTIONS.pane] : ['-a', OPTIONS.session];
  await tmux.command(unaliased('set-option'), flags, '-t', id, option, words.join(''));
}

/** The fingerprints that were noted for a pane and its session. */
export async function secretsOf(tmux: Tmux, { id }: Pane): Promise<Fingerprint[]> {
  const [line = ''] = await tmux.command(
    unaliased('display-message'),
    '-p',
    '-t',
    id,
    `#{${OPTIONS.pane}} #{${OPTIONS.session}}`,
  );
  return [...line.matchAll(/([1-9]\d*)\.(\d+)\.(\d+)/g)].map(([, length, base, hash]) => [
    Number(length),
    Number(base),
    Number(hash),
  ]);
}

/** The text with `***` in place of each stretch that one of the values covers. */
export function mask(text: string, fingerprints: readonly Fingerprint[]): string {
  const found = fingerprints.flatMap((each) => [...occurrences(text, each)]).sort(([a], [b]) => a - b);
  let masked = '';
  let done = 0;
  for (const [start, end] of found) {
    if (start >= done) masked += text.slice(done, start) + MASK;
    done = Math.max(done, end);
  }
  return masked + text.slice(done);
}

function* occurrences(
  text: string,
  [length, base, wanted]: Fingerprint,
): Generator<[start: number, end: number]> {
  let hash = 0;
  let weightOfOldest = 1;
  for (let end = 1; end <= text.length; end++) {
    hash = (hash * base + text.charCodeAt(end - 1)) % MODULUS;
    if (end <= length) weightOfOldest = (weightOfOldest * base) % MODULUS;
    else hash = (hash + MODULUS - ((text.charCodeAt(end - 1 - length) * weightOfOldest) % MODULUS)) % MODULUS;
    if (end >= length && hash === wanted) yield [end - length, end];
  }
}
