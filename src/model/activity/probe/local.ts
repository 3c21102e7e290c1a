import { existsSync } from 'node:fs';
import type { RunScript } from '../../../control/channel.ts';
import { lineModeReader } from './line-mode.ts';
import { LocalFiles } from './local-files.ts';
import { foregroundJob } from './proc-job.ts';
import { remoteProbe } from './remote.ts';
import type { ProcessProbe } from './types.ts';

/** For a tmux on this machine. Without Linux's `/proc` it falls back on scripts, as for any other machine. */
export function localProbe(run: RunScript): ProcessProbe {
  if (!existsSync('/proc/self/task')) return remoteProbe(run);
  const files = new LocalFiles();
  return { foreground: async (target) => foregroundJob(files, target), lineMode: lineModeReader(run) };
}
