import { PanewireError } from '../../common/errors.ts';
import type { Key } from '../context.ts';

interface KeyModes {
  readonly applicationCursor: boolean;
  /** xterm's modifyOtherKeys level. */
  readonly extendedKeys: 0 | 1 | 2;
  /** Extended keys are written `CSI code ; modifiers u`, as tmux did before 3.5. */
  readonly csiU: boolean;
}

const ESC = '\x1b';

/** Keys whose sequence ends in a letter, and keys whose sequence is a number and `~`. */
const LETTER_KEYS = new Map(
  Object.entries({
    Up: 'A',
    Down: 'B',
    Right: 'C',
    Left: 'D',
    Home: 'H',
    End: 'F',
    F1: 'P',
    F2: 'Q',
    F3: 'R',
    F4: 'S',
  }),
);
const NUMBER_KEYS = new Map(
  Object.entries({
    ...{ Home: 1, Insert: 2, Delete: 3, End: 4, PageUp: 5, PageDown: 6 },
    ...{ F5: 15, F6: 17, F7: 18, F8: 19, F9: 20, F10: 21, F11: 23, F12: 24 },
  }),
);
const CHARACTER_KEYS = new Map(
  Object.entries({ Enter: '\r', Tab: '\t', Escape: ESC, Space: ' ', Backspace: '\x7f' }),
);

const OTHER_NAMES = {
  ...{
    return: 'Enter',
    esc: 'Escape',
    bspace: 'Backspace',
    del: 'Delete',
    dc: 'Delete',
    ins: 'Insert',
    ic: 'Insert',
  },
  ...{ pgup: 'PageUp', ppage: 'PageUp', pgdn: 'PageDown', npage: 'PageDown' },
  ...{ arrowup: 'Up', arrowdown: 'Down', arrowleft: 'Left', arrowright: 'Right' },
};
const NAMES = new Map([
  ...[...LETTER_KEYS.keys(), ...NUMBER_KEYS.keys(), ...CHARACTER_KEYS.keys()].map(
    (name) => [name.toLowerCase(), name] as const,
  ),
  ...Object.entries(OTHER_NAMES),
]);

/** What Ctrl makes of characters other than letters, as on a VT220. */
const CONTROL_CODES = new Map(
  Object.entries({
    ' @2': 0,
    '[3': 27,
    '\\4': 28,
    ']5': 29,
    '^6': 30,
    '_-/7': 31,
    '?8': 127,
    '\x7f': 8,
  }).flatMap(([characters, code]) =>
    [...characters].map((character) => [character, String.fromCharCode(code)] as const),
  ),
);

const MODIFIER = /^(?:(?<ctrl>ctrl|control|c)|(?<alt>alt|meta|option|m)|shift|s)[-+](?=.)/is;

/** Reads `Enter`, `Ctrl-c`, `ctrl+c`, `C-c`, `Ctrl-Shift-Up` and the like. */
export function parseKey(spelling: string): Key | undefined {
  const held = { shift: false, alt: false, ctrl: false };
  let rest = spelling;
  for (let match = MODIFIER.exec(rest); match; match = MODIFIER.exec(rest)) {
    held[match.groups?.ctrl ? 'ctrl' : match.groups?.alt ? 'alt' : 'shift'] = true;
    rest = rest.slice(match[0].length);
  }
  if (rest.toLowerCase() === 'btab') return { ...held, name: 'Tab', shift: true };
  const name = NAMES.get(rest.toLowerCase()) ?? (/^\P{Cc}$/u.test(rest) ? rest : undefined);
  return name === undefined ? undefined : { ...held, name };
}

export function requireKey(spelling: string): Key {
  const key = typeof spelling === 'string' ? parseKey(spelling) : undefined;
  if (key) return key;
  throw new PanewireError(
    'INVALID_ARGUMENT',
    `${JSON.stringify(spelling)} is not a key. Use one character or one of ${[...new Set(NAMES.values())].join(', ')}, ` +
      'after any of Ctrl-, Alt- and Shift-. Text is typed, not pressed.',
  );
}

export const ENTER = requireKey('Enter');

/** The bytes that a terminal sends for the key. */
export function encodeKey(key: Key, modes: KeyModes): string {
  const modifiers = 1 + Number(key.shift) + 2 * Number(key.alt) + 4 * Number(key.ctrl);
  const letter = LETTER_KEYS.get(key.name);
  const number = NUMBER_KEYS.get(key.name);
  if (letter && modifiers > 1) return `${ESC}[1;${modifiers}${letter}`;
  if (number) return modifiers > 1 ? `${ESC}[${number};${modifiers}~` : `${ESC}[${number}~`;
  if (letter) return ESC + (modes.applicationCursor || /^F\d/.test(key.name) ? 'O' : '[') + letter;

  const character = characterOf(key);
  const { text, exact } = classicEncoding(key, character);
  const extended = modes.extendedKeys > 0 && (!exact || (modes.extendedKeys === 2 && (key.ctrl || key.alt)));
  if (!extended) return text;
  const code = character.codePointAt(0);
  return modes.csiU ? `${ESC}[${code};${modifiers}u` : `${ESC}[27;${modifiers};${code}~`;
}

function characterOf({ name, shift, ctrl }: Key): string {
  const named = CHARACTER_KEYS.get(name);
  if (named) return named;
  // `Ctrl-C` is written with a capital by habit, not for Shift.
  if (ctrl && !shift) return name.toLowerCase();
  return shift ? name.toUpperCase() : name;
}

/** `exact` is false where the classic encoding has to drop a modifier. */
function classicEncoding(
  { name, shift, alt, ctrl }: Key,
  character: string,
): { text: string; exact: boolean } {
  const prefix = alt ? ESC : '';
  if (name === 'Tab' && shift) return { text: `${prefix}${ESC}[Z`, exact: !ctrl };
  const isLetter = /^[a-z]$/i.test(character);
  const control = isLetter
    ? String.fromCharCode(character.charCodeAt(0) & 0x1f)
    : CONTROL_CODES.get(character);
  const dropsShift = shift && (ctrl || CHARACTER_KEYS.has(name));
  return {
    text: prefix + ((ctrl && control) || character),
    exact: !dropsShift && (!ctrl || control !== undefined),
  };
}
