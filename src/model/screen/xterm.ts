import type { Terminal } from '@xterm/headless';

export type TerminalClass = typeof Terminal;

let loading: Promise<TerminalClass> | undefined;

/** Loading takes about 50 ms, which a program that never reads a screen should not pay. */
export function loadXterm(): Promise<TerminalClass> {
  // It is CommonJS: Node puts its exports under `default`, and some loaders do not.
  loading ??= import('@xterm/headless').then((module) => (module.default ?? module).Terminal);
  return loading;
}
