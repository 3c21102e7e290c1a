import { PanewireError } from '../../common/errors.ts';
import type { Program } from '../launch/program.ts';

export const RECORD_VERSION = 1;

const STATES = ['running', 'succeeded', 'failed', 'cancelled', 'timed-out', 'lost'] as const;

/** `lost`: its pane, its tmux server or its machine went away before it ended. */
export type JobState = (typeof STATES)[number];

/** What is known of a job before it starts. */
export interface JobPlan {
  readonly id: string;
  readonly name?: string;
  readonly command: Program;
  readonly cwd: string;
  /** The names of the variables that it was given. Their values are never stored. */
  readonly envNames: readonly string[];
  readonly timeout?: number;
  readonly tags?: readonly string[];
  readonly socketPath: string;
  readonly paneId: string;
  /** The size of the terminal that its log was written for. */
  readonly cols: number;
  readonly rows: number;
}

/** The content of `job.json`. Times are milliseconds since the epoch. */
export interface JobRecord extends JobPlan {
  readonly version: number;
  /** The pane's first process, and the logger, which writes the log and this record. */
  readonly pid: number;
  readonly keeperPid: number;
  readonly state: JobState;
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly exitCode?: number;
  /** Some output could not be written, as on a full disk. */
  readonly logIncomplete?: boolean;
}

type Check = (value: unknown) => boolean;

const isText: Check = (value) => typeof value === 'string';
const isTexts: Check = (value) => Array.isArray(value) && value.every(isText);
const isCount: Check = (value) => Number.isInteger(value) && (value as number) >= 0;
const isSize: Check = (value) => isCount(value) && value !== 0;
const optional =
  (check: Check): Check =>
  (value) =>
    value === undefined || check(value);

const CHECKS: Record<keyof JobRecord, Check> = {
  version: (value) => value === RECORD_VERSION,
  id: isText,
  name: optional(isText),
  command: (value) => isText(value) || isTexts(value),
  cwd: isText,
  envNames: isTexts,
  timeout: optional(isCount),
  tags: optional(isTexts),
  socketPath: isText,
  paneId: isText,
  cols: isSize,
  rows: isSize,
  pid: isSize,
  keeperPid: isSize,
  state: (value) => STATES.includes(value as JobState),
  startedAt: isCount,
  endedAt: optional(isCount),
  exitCode: optional(isCount),
  logIncomplete: optional((value) => typeof value === 'boolean'),
};

/** The record, or the error that says why it cannot be used. */
export function readRecord(text: string, path: string): JobRecord | PanewireError {
  const damaged = (why: string): PanewireError =>
    new PanewireError('COMMAND_FAILED', `The job record ${path} is damaged: ${why}. Delete its folder.`);
  let fields: Record<string, unknown>;
  try {
    fields = Object(JSON.parse(text));
  } catch {
    return damaged('it is not JSON');
  }
  if (typeof fields.version === 'number' && fields.version > RECORD_VERSION) {
    const message = `The job record ${path} has format ${fields.version}, and this panewire reads up to ${RECORD_VERSION}. Upgrade panewire.`;
    return new PanewireError('UNSUPPORTED_VERSION', message);
  }
  const wrong = Object.entries(CHECKS).find(([name, check]) => !check(fields[name]));
  return wrong ? damaged(`"${wrong[0]}" is missing or wrong`) : (fields as unknown as JobRecord);
}
