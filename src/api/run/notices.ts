/* What a shell adds to a command's output on its own account. */
import { jobsStartedBy } from './intent.ts';

const JOB_STARTED = /^\[\d+\](?: \d+)+\n/gm;
const JOB_ENDED =
  /^(?:\[\d+\][+-]? {1,2}[+-]? ?(?:done|exit \d+|done\(\d+\)|terminated|killed) {2,}.*|fish: Job \d+, '.*' has ended)\n/gim;

/** What bash says as it leaves. */
const FAREWELL = /\n?(?:exit|logout)$/;

/** What zsh draws before its prompt, in case the last line was cut short. */
const PARTIAL_LINE_MARK = /\n?(?:\x1b\[[\d;]*m)*[%#](?:\x1b\[[\d;]*m)* {8,}$/;

/** The end of a background job is announced during whichever command is running by then. */
export function withoutJobNotices(output: string, command: string | readonly string[]): string {
  let jobs = jobsStartedBy(command);
  // With a line feed to take along, a notice on the last line is like any other.
  const lines = `${output}\n`.replace(JOB_STARTED, (notice) => (jobs-- > 0 ? '' : notice));
  return (/\bjobs\b/.test(String(command)) ? lines : lines.replace(JOB_ENDED, '')).slice(0, -1);
}

export function withoutFarewell(output: string): string {
  return trimEnd(output, FAREWELL);
}

export function withoutPartialLineMark(output: string): string {
  return trimEnd(output, PARTIAL_LINE_MARK);
}

/** Only the last line is searched, however long the output. */
function trimEnd(output: string, ending: RegExp): string {
  const start = Math.max(output.lastIndexOf('\n'), 0);
  return output.slice(0, start) + output.slice(start).replace(ending, '');
}
