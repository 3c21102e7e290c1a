/*
 * A run's end marker can fail to come: tmux skipped it, the command took the hooks away and was interrupted, or the
 * shell replaced itself or was killed. A prompt is then the only sign. None of this is used on an ordinary run.
 */
import { hasShellSigil } from '../../model/activity/shapes.ts';
import type { PromptingShell } from '../../model/activity/types.ts';
import { type RunContext, showsPrompt, untilOutputShows } from './prompt.ts';
import { afterPrompt, isBarePrompt } from './prompt-text.ts';

/** The probe sees a prompt before the stream has brought the end marker, which gets this long to arrive. */
const IN_FLIGHT_MS = 100;

/**
 * Whether the pane shows a prompt that may mean the end of the run which the shell `pid` started.
 * With `askStranger`, that includes a prompt whose shell the probe cannot see.
 */
export async function mayHaveEnded(
  context: RunContext,
  { pid, askStranger }: { pid: number | undefined; askStranger: boolean },
): Promise<boolean> {
  const { mirror, tracker, memory } = context;
  if (await untilOutputShows(context, () => true, IN_FLIGHT_MS)) return false;
  const inspection = await tracker.inspect();
  await mirror.verified();
  if (!showsPrompt(inspection, context)) return false;
  const { shell } = inspection;
  const isCandidate = shell?.pid ? !pid || shell.pid === pid || outlivedRun(context, shell) : askStranger;

  // The question would be typed into a line editor that the command has opened, as `read -e` does, so the line must
  // look like a shell's prompt as well.
  const line = mirror.text().beforeCursor;
  const known = memory.barePrompt ?? '';
  // The probe is ahead of the screen, above all while the connection is down.
  if (line === '' && known !== '') return false;
  const isUsual = (known !== '' && afterPrompt(line, known) !== undefined) || isBarePrompt(line, known);
  const isRead = shell !== undefined || mirror.modes.bracketedPaste === true;
  return isCandidate && ((isUsual && line.trim() !== '>') || (hasShellSigil(line) && isRead));
}

/** Whether this shell was there before the run's own, which must be gone if this one is at its prompt again. */
export function outlivedRun({ pane, memory, shell }: RunContext, seen: PromptingShell | undefined): boolean {
  if (seen?.pid === undefined || seen.pid === shell.pid) return false;
  return seen.pid === pane.state.pid || memory.shells.includes(seen.pid);
}
