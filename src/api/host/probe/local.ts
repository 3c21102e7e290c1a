import { existsSync } from 'node:fs';
import type { RunScript } from '../../../control/connection/channel.ts';
import type { ProcessProbe } from '../../../model/activity/probe.ts';
import { LocalFiles } from './local-files.ts';
import { foregroundJob } from './proc-job.ts';
import { remoteProbe } from './remote.ts';

/**
 * For a tmux on this machine. It reads the foreground job from Linux's `/proc` in place. All else is rare or
 * slow, and is left to scripts, as for any other machine.
 */
export function localProbe(run: RunScript): Required<ProcessProbe> {
  const byScripts = remoteProbe(run);
  if (!existsSync('/proc/self/task')) return byScripts;
  const files = new LocalFiles();
  return { ...byScripts, foreground: async (target) => foregroundJob(files, target) };
}
