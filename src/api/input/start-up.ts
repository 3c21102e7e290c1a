import { isShell } from '../../model/activity/programs.ts';
import type { Mirror } from '../../model/screen/mirror.ts';
import type { PaneContext } from '../context.ts';

/** A prompt's sign with a command after it. A percentage in a greeting is not one. */
const ENTERED_COMMAND = /(?:[$#>❯]|(?<!\d)%) \w/;

/** Options that leave a shell interactive, with their values. */
const TRAILING_OPTIONS = /(?: (?:--(?:rcfile|init-file) \S+|--\S+|-[^\sc]+))*$/;

/**
 * Whether the pane's program is a shell that has yet to show its first prompt. Its start-up files may run
 * anything, so the process in front says nothing; but nobody has entered a command, and tmux knows what it started.
 */
export async function isStarting(pane: PaneContext, mirror: Mirror): Promise<boolean> {
  if (pane.typedAt || mirror.modes.alternate) return false;
  if (mirror.text().rows.some((row) => ENTERED_COMMAND.test(row))) return false;
  const format = '#{history_size}\n#{pane_start_command}';
  const [[scrolled, ...command] = []] = await pane.request(['display-message', '-p', '-t', pane.id, format]);
  const words = command.join(' ').replace(/["']/g, '');
  const program = words.replace(TRAILING_OPTIONS, '').split(/[ /]/).at(-1) ?? '';
  return Number(scrolled) <= pane.state.rows && (words === '' || isShell(program));
}
