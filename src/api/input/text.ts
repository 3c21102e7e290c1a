import { PanewireError } from '../../common/errors.ts';

/** A caller's text as it is to be entered: a Windows line end is one Enter, and a byte-order mark is no key. */
export function cleanText(text: string): string {
  if (typeof text !== 'string')
    throw new PanewireError('INVALID_ARGUMENT', `Input must be a string, not ${typeof text}.`);
  return (text[0] === '\ufeff' ? text.slice(1) : text).replaceAll('\r\n', '\n');
}
