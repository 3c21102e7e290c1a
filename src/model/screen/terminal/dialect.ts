import { hasQuirk } from '../../../control/protocol/quirks.ts';
import { cached, type Measure, widthOf } from '../../vt/width.ts';

/** The ways in which tmux versions differ when they place characters. */
export interface Dialect {
  readonly widthOf: Measure;
  /** A zero-width joiner is a mere mark, waits for the next character of any kind, or joins what follows. */
  readonly joiner: 'mark' | 'waits' | 'joins';
  /** Whether a character with a width of its own shares the cell before it, which then is wide. */
  pairs(previous: string, code: number): boolean;
  readonly maxCellBytes: number;
  /** Whether the repeat sequence works on more than ASCII. */
  readonly repeatsAny: boolean;
  /** ASCII written over the right half of a wide character in the first column does not erase it. */
  readonly sparesFirstColumn: boolean;
  /**
   * What a character that becomes wide does with the next cell. 3.4 skips it, and pads the one after. Its
   * captures then show the skipped cell, so in reading one the cursor stays.
   */
  readonly widening: 'pads' | 'skips' | 'stays';
  /** A character that becomes wide in the last column takes the cursor back onto it. */
  readonly wideningCancelsWrap: boolean;
}

const TAKES_SKIN_TONE = /\p{Emoji_Modifier_Base}/u;
const SKIN_TONE = /^\p{Emoji_Modifier}/u;
const FLAG_HALF = /^\p{Regional_Indicator}$/u;
/** From 3.6, tmux joins a skin tone to these alone. */
const JOINS_SKIN_TONE =
  /^[👋-👐👦-👩👮👰-👸👼💁-💃💅-💇💪🕵🕺🖐🖕🖖🙅-🙇🙋-🙏🚴-🚶🤦🤷-🤹🤽🤾🦵🦶🦸🦹🧍-🧏🧑-🧟]/u;

const dialects = new Map<string, Dialect>();

export function dialectOf(version: string): Dialect {
  const dialect = dialects.get(version) ?? createDialect(version);
  dialects.set(version, dialect);
  return dialect;
}

/** The rules for drawing a capture's text back into its cells. */
export function forCaptures(dialect: Dialect): Dialect {
  return dialect.widening === 'skips' ? { ...dialect, widening: 'stays' } : dialect;
}

function createDialect(version: string): Dialect {
  const knowsEmoji = hasQuirk(version, 'combinesEmoji');
  const knowsPairs = hasQuirk(version, 'checksEmojiPairs');
  const isForcedWide = (char: string): boolean =>
    knowsEmoji && (TAKES_SKIN_TONE.test(char) || (!knowsPairs && FLAG_HALF.test(char)));
  return {
    widthOf: cached((code) => (isForcedWide(String.fromCodePoint(code)) ? 2 : widthOf(code))),
    joiner: knowsEmoji ? 'joins' : hasQuirk(version, 'joinerIsPlainMark') ? 'mark' : 'waits',
    pairs: knowsPairs ? pairsExactly : knowsEmoji ? pairsLoosely : () => false,
    maxCellBytes: hasQuirk(version, 'hasLargerCells') ? 32 : 21,
    repeatsAny: !hasQuirk(version, 'repeatsOnlyAscii'),
    sparesFirstColumn: hasQuirk(version, 'sparesWideFirstColumn'),
    widening: hasQuirk(version, 'wideningSkipsCell') ? 'skips' : 'pads',
    wideningCancelsWrap: hasQuirk(version, 'wideningCancelsWrap'),
  };
}

function pairsLoosely(previous: string, code: number): boolean {
  const char = String.fromCodePoint(code);
  return Buffer.byteLength(previous) > 1 && (SKIN_TONE.test(char) || FLAG_HALF.test(char));
}

function pairsExactly(previous: string, code: number): boolean {
  const char = String.fromCodePoint(code);
  if (FLAG_HALF.test(char)) return /^\p{RI}\P{RI}*$/u.test(previous);
  return SKIN_TONE.test(char)
    ? JOINS_SKIN_TONE.test(previous)
    : SKIN_TONE.test(previous) && JOINS_SKIN_TONE.test(char);
}
