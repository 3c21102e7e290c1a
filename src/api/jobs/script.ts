import { NO_PAGER } from '../../common/pager.ts';
import { readScript, withValues } from '../../common/script-file.ts';
import { defineLock } from '../../control/server/lock.ts';
import { type JobPlan, RECORD_VERSION } from './record.ts';

export const SCRIPT_NAME = 'job.sh';

const ALIVE = readScript(new URL('./alive.sh', import.meta.url));
const JOB = readScript(new URL('./job.sh', import.meta.url));
const READ_RECORDS = readScript(new URL('./read-records.sh', import.meta.url));

/** How many of the latest log files are kept, besides the first, which holds how the job began. */
const LATEST_PARTS_KEPT = 3;

/** How long a job has to clean up between TERM and KILL. */
const GRACE_MS = 5000;

/** What the pane's process prints last: the end of any open escape sequence, then a status query. */
const QUERY = '\x18\x1b\\\x1b[5n';

interface ScriptSettings {
  readonly folder: string;
  readonly notify: boolean;
  readonly logSize: number;
}

/** The text of the `job.sh` in a job's folder. */
export function jobScript(plan: JobPlan, { folder, notify, logSize }: ScriptSettings): string {
  const wantsPager = plan.envNames.some((name) => Object.hasOwn(NO_PAGER, name));
  const exports = Object.entries(wantsPager ? {} : NO_PAGER).map((pair) => pair.join('='));
  return withValues(`${ALIVE}\n${JOB}`, {
    pw_id: plan.id,
    pw_dir: folder,
    // The record without its closing brace. The script adds the rest.
    pw_head: JSON.stringify({ version: RECORD_VERSION, ...plan }).slice(0, -1),
    // The timeout in seconds, and the notification's title. Each is empty for none.
    pw_limit: plan.timeout ? (plan.timeout / 1000).toFixed(3) : '',
    pw_title: notify ? (plan.name ?? plan.id) : '',
    // Words of the form NAME=VALUE, for the command's environment.
    pw_exports: exports.join(' '),
    pw_part_size: logSize,
    pw_parts_kept: LATEST_PARTS_KEPT,
    pw_grace_ms: GRACE_MS,
    pw_query: QUERY,
    pw_define_lock: defineLock(plan.socketPath),
  });
}

/** A script that prints the records of the jobs in `root` whose ids match the glob `pattern`. */
export function readRecordsScript(root: string, pattern: string): string {
  return withValues(`${ALIVE}\n${READ_RECORDS}`, { root, pattern });
}
