import { quoteShell } from '../../../common/words.ts';
import type { RunScript } from '../../../control/channel.ts';
import { batched } from './batch.ts';
import type { LineMode } from './types.ts';

/** Reads terminals' settings with `stty`. */
export function lineModeReader(run: RunScript): (tty: string) => Promise<LineMode | undefined> {
  return batched(async (ttys: readonly string[]) => {
    // GNU and BusyBox name the device with -F, the BSDs with -f. Neither makes it the controlling terminal.
    const script = `for t in ${ttys.map(quoteShell).join(' ')}; do stty -a -F "$t" || stty -a -f "$t"; echo @; done 2>/dev/null`;
    return (await run(script)).split(/^@$/m).map(parseLineMode);
  });
}

function parseLineMode(settings: string): LineMode | undefined {
  const words = settings.split(/\s+/);
  if (!words.includes('icanon') && !words.includes('-icanon')) return undefined;
  return { canonical: words.includes('icanon'), echo: words.includes('echo') };
}
