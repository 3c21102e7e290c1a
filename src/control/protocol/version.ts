import { PanewireError } from '../../common/errors.ts';

export type Release = `${number}.${number}`;

const OLDEST_SUPPORTED = '3.2';

/** Whether `version`, as tmux prints it (`3.3a`, `next-3.8`), is `wanted` or later. */
export function atLeast(version: string, wanted: Release): boolean {
  return rank(version) >= rank(wanted);
}

export function assertSupported(version: string): void {
  if (atLeast(version, OLDEST_SUPPORTED)) return;
  throw new PanewireError(
    'UNSUPPORTED_VERSION',
    `tmux ${version} is too old: install ${OLDEST_SUPPORTED} or later, or point tmuxPath (PANEWIRE_TMUX) at one.`,
  );
}

/** Builds without a release number (`master`) count as the newest. */
function rank(version: string): number {
  const match = /(\d+)\.(\d+)/.exec(version);
  return match ? Number(match[1]) * 1000 + Number(match[2]) : Number.POSITIVE_INFINITY;
}
