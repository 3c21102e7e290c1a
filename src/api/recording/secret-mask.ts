/** A shorter text, such as `y`, would mask far more than itself. */
const SHORTEST_SECRET = 4;
/** More than a person or a program types in one recording. Past it, the oldest is forgotten. */
const MOST_SECRETS = 1000;
const MASK = '***';

/** Hides secret input where the terminal has echoed it. */
export class SecretMask {
  #secrets: string[] = [];

  add(input: string): void {
    const lines = input.split(/[\r\n]/).filter(({ length }) => length >= SHORTEST_SECRET);
    this.#secrets = [...new Set([...this.#secrets, ...lines])].slice(-MOST_SECRETS);
  }

  /** For a stream. Gives the text that can be written, and the end that may be the start of a secret. */
  split(text: string): [safe: string, held: string] {
    const masked = this.hide(text);
    const held = Math.max(0, ...this.#secrets.map((secret) => overlap(masked, secret)));
    return [masked.slice(0, masked.length - held), masked.slice(masked.length - held)];
  }

  /** A secret may wrap from one row of a screen to the next. */
  hide(text: string): string {
    const longestFirst = this.#secrets.toSorted((a, b) => b.length - a.length);
    return longestFirst.reduce((rest, secret) => hideOne(rest, secret), text);
  }
}

function hideOne(text: string, secret: string): string {
  const masked = text.replaceAll(secret, MASK);
  if (!masked.replaceAll('\n', '').includes(secret)) return masked;
  const anyRows = [...secret]
    .map((character) => character.replace(/[\\^$.*+?()[\]{}|]/, '\\$&'))
    .join('\\n?');
  return masked.replace(new RegExp(anyRows, 'g'), MASK);
}

/** The length of the longest end of `text` that `secret` begins with. */
function overlap(text: string, secret: string): number {
  for (let length = Math.min(text.length, secret.length - 1); length > 0; length--)
    if (text.endsWith(secret.slice(0, length))) return length;
  return 0;
}
