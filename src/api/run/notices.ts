/* What a shell adds to a command's output on its own account. Each is removed only where the shell gave cause. */
import type { Start } from './markers.ts';
import type { Command } from './types.ts';

const JOB_STARTED = /\[\d+\](?:[ \t]\d+)*[ \t](\d+)\n/g;
const JOB_ENDED =
  /\[\d+\][+-]? {1,2}[+-]? ?(?:done|exit \d+|done\(\d+\)|terminated|killed|hangup|interrupt) {2,}(.*)|fish: Job \d+, '.*' has ended$/i;

/** bash lays a compound command out over several lines. Each but the last ends like this. */
const CONTINUED = /(?:;|(?:^|; )(?:do|then|else)|\bcase .* in ?|^ {4}.*)$/;
const QUOTED = /<<-?\s*['"\\]?(\w+)['"]?[\s\S]*?\n\1$|\\[\s\S]|'[^']*'|"(?:\\[\s\S]|[^"\\])*"/gm;
const LONGEST_NOTICE_LINES = 500;

/** What bash adds to a notice about a job that was started in another directory. */
const DIRECTORY_NOTE = /^\(wd now: .*\)$/;

/**
 * A shell announces a background job as it starts, and its end during whichever command is running by then.
 * `lastJob` is the shell's `$!` after the command.
 */
export function withoutJobNotices(
  output: string,
  command: Command,
  start: Pick<Start, 'pid' | 'hasJobs' | 'lastJob' | 'inBash'>,
  lastJob: number | undefined,
): string {
  const startedJobs = lastJob !== undefined && lastJob !== start.lastJob;
  if (!startedJobs && !start.hasJobs) return output;
  // With a line feed to take along, a notice on the last line is like any other.
  let text = `${output}\n`;
  if (startedJobs) {
    const from = start.lastJob ?? start.pid;
    // Process ids count up, and start again from a low number.
    const isNew = (pid: number): boolean =>
      from < lastJob ? pid > from && pid <= lastJob : pid > from || pid <= lastJob;
    text = text.replace(JOB_STARTED, (notice, pid) => (isNew(Number(pid)) ? '' : notice));
  }
  // The `jobs` builtin prints the same lines, as output.
  if (!/\bjobs\b/.test(String(command))) text = withoutEndNotices(text, start.inBash);
  return text.replace(/\n$/, '');
}

/** For output that is known to end in the word which bash prints as it leaves. */
export function withoutFarewell(output: string): string {
  const start = Math.max(output.lastIndexOf('\n'), 0);
  return output.slice(0, start) + output.slice(start).replace(/\n?(?:exit|logout)$/, '');
}

/** For output that is known to end in a prompt, which has `rowsAbove` rows before its last line. */
export function withoutPrompt(output: string, lastLine: string, rowsAbove: number): string {
  const lines = output.split('\n');
  const last = lastLine === '' ? '' : (lines.pop() ?? '');
  if (rowsAbove > 0) return lines.slice(0, -rowsAbove).join('\n');
  // Most shells put the prompt right after output that does not end its line.
  const unfinished = last.endsWith(lastLine) ? last.slice(0, last.length - lastLine.length) : '';
  return [...lines, ...(unfinished ? [unfinished] : [])].join('\n');
}

function withoutEndNotices(text: string, inBash: boolean): string {
  const lines = text.split('\n');
  let kept = '';
  for (let at = 0; at < lines.length - 1; at++) {
    const line = lines[at] as string;
    const notice = JOB_ENDED.exec(line);
    kept += notice ? line.slice(0, notice.index) : `${line}\n`;
    if (!notice || !inBash) continue;
    at += furtherLines(notice[1] ?? '', lines.slice(at + 1, at + LONGEST_NOTICE_LINES));
    if (DIRECTORY_NOTE.test(lines[at + 1] ?? '')) at++;
  }
  return kept;
}

/** How many of the lines after a notice's first belong to it: it holds one whole command. */
function furtherLines(first: string, following: readonly string[]): number {
  let command = first;
  for (const [count, line] of following.entries()) {
    const bare = command.replace(QUOTED, '_');
    const isOpen = /['"]|(?<!<)<<(?!<)/.test(bare) || CONTINUED.test(bare.slice(bare.lastIndexOf('\n') + 1));
    if (!isOpen) return count;
    command += `\n${line}`;
  }
  return 0;
}
