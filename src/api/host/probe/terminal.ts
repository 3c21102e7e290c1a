import { readScript, withValues } from '../../../common/script-file.ts';
import type { RunScript } from '../../../control/connection/channel.ts';
import type { LineMode, ProcessProbe } from '../../../model/activity/probe.ts';
import { batched } from './batch.ts';

const LINE_MODE = readScript(new URL('./line-mode.sh', import.meta.url));
const UNREAD_INPUT = readScript(new URL('./unread-input.pl', import.meta.url));

/** What a terminal itself tells, with or without `/proc`. */
export function terminalProbe(run: RunScript): Required<Pick<ProcessProbe, 'lineMode' | 'unreadInput'>> {
  return {
    lineMode: batched(async (ttys: readonly string[]) => {
      const printed = await run(withValues(LINE_MODE, {}, ttys));
      return printed.split(/^@$/m).map(parseLineMode);
    }),
    unreadInput: batched(async (ttys: readonly string[]) => {
      const printed = await run(withValues('perl -e "$program" -- "$@"', { program: UNREAD_INPUT }, ttys));
      return printed.split('\n').map((line) => (/^\d+$/.test(line) ? Number(line) : undefined));
    }),
  };
}

function parseLineMode(settings: string): LineMode | undefined {
  const words = settings.split(/\s+/);
  if (!words.includes('icanon') && !words.includes('-icanon')) return undefined;
  return { canonical: words.includes('icanon'), echo: words.includes('echo') };
}
