// The options that each call takes, so that a misspelt one can be pointed out. Waits and runs check their own.

import type { InputOptions } from '../context.ts';
import type { ClickOptions, WheelOptions } from '../input/mouse.ts';
import type { SubmitOptions } from '../input/submitter.ts';
import type { FollowOptions } from '../jobs/follow.ts';
import type { LogOptions } from '../jobs/log-text.ts';
import type { JobSettings } from '../jobs/start.ts';
import type { SessionOptions } from '../launch/new-session.ts';
import type { WindowOptions } from '../launch/placeholder.ts';
import type { RespawnOptions, SplitOptions } from '../layout/pane-control.ts';
import type { HistoryOptions } from '../reading/history.ts';
import type { RecordOptions } from '../recording/recording.ts';
import { namesOf, type Warner, warnOfUnknown } from '../waits/option-mistakes.ts';
import type { WaitOptions } from '../waits/wait.ts';

const INPUT = { priority: 1, override: 1, secret: 1, signal: 1 } as const;
const PROGRAM = { cwd: 1, env: 1, umask: 1 } as const;
const SIZE = { cols: 1, rows: 1 } as const;
const WINDOW = { name: 1, session: 1, ...PROGRAM, ...SIZE, signal: 1 } as const;

const TEXT = namesOf<InputOptions>(INPUT);
const KEYS = [...TEXT, 'keyDelay'];
const WAIT = namesOf<WaitOptions>({ timeout: 1, signal: 1 });

const OPTION_NAMES = {
  type: TEXT,
  paste: TEXT,
  press: KEYS,
  send: KEYS,
  submit: namesOf<SubmitOptions>({ ...INPUT, when: 1, timeout: 1 }),
  click: namesOf<ClickOptions>({ ...INPUT, button: 1 }),
  wheel: namesOf<WheelOptions>({ ...INPUT, at: 1 }),
  history: namesOf<HistoryOptions>({ lines: 1, ansi: 1, inView: 1 }),
  record: namesOf<RecordOptions>({ name: 1, directory: 1 }),
  watch: ['shallow'],
  events: ['types', 'shallow', 'signal'],
  subscribe: ['scope'],
  spawn: namesOf<WindowOptions>(WINDOW),
  split: namesOf<SplitOptions>({ command: 1, direction: 1, size: 1, ...PROGRAM }),
  respawn: namesOf<RespawnOptions>({ command: 1, ...PROGRAM }),
  newSession: namesOf<SessionOptions>({ name: 1, command: 1, ...PROGRAM, ...SIZE }),
  move: ['session', 'index'],
  resize: Object.keys(SIZE),
  'jobs.start': namesOf<JobSettings>({ ...WINDOW, timeout: 1, notify: 1, logSize: 1, tags: 1 }),
  'jobs.waitAll': WAIT,
  'jobs.prune': ['olderThan'],
  'job.wait': WAIT,
  'job.log': namesOf<LogOptions>({ tail: 1, colors: 1, raw: 1 }),
  'job.follow': namesOf<FollowOptions>({ tail: 1, colors: 1, signal: 1 }),
};

/** Gives the options back, after a warning for each that the call would ignore. */
export function checked<Options>(
  target: Warner | undefined,
  call: keyof typeof OPTION_NAMES,
  options: Options,
): Options {
  if (target && options !== undefined) warnOfUnknown(target, call, options, OPTION_NAMES[call]);
  return options;
}
