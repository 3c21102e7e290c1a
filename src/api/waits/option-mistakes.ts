// Options that a call would ignore: a bare value in place of the object, or an unknown name. They give a warning
// and no error, because a program that passes them may have worked well enough so far.

import { inspect } from 'node:util';

export interface Warner {
  warn(message: string): void;
}

/** What every wait takes. */
const WAIT_OPTIONS = ['timeout', 'signal'];

/** The names in a type of options. They are given as keys, so that the compiler notices one that is missing. */
export function namesOf<Options>(names: Record<keyof Options, 1>): string[] {
  return Object.keys(names);
}

/** For a call that takes a wait's options, and perhaps more. */
export function warnOfMistakes(
  target: Warner,
  call: string,
  options: unknown,
  moreNames: readonly string[] = [],
): void {
  warnOfUnknown(target, call, options, [...WAIT_OPTIONS, ...moreNames]);
}

export function warnOfUnknown(
  target: Warner,
  call: string,
  options: unknown,
  names: readonly string[],
): void {
  const isSignal = options instanceof AbortSignal;
  if (typeof options !== 'object' || options === null || isSignal) {
    const given = isSignal ? 'a bare AbortSignal' : inspect(options);
    const example = isSignal && names.includes('signal') ? 'signal' : exampleOf(names, options);
    target.warn(`${call} ignores ${given}: its options are an object, such as { ${example} }.`);
    return;
  }
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !names.includes(name))
      target.warn(`${call} ignores the unknown option "${name}". Its options are ${names.join(', ')}.`);
  }
}

function exampleOf(names: readonly string[], given: unknown): string {
  return names.includes('timeout')
    ? `timeout: ${typeof given === 'number' ? given : 5000}`
    : names.join(', ');
}
