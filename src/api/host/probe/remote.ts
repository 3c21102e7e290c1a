import type { RunScript } from '../../../control/connection/channel.ts';
import type { ProbeTarget, ProcessProbe } from '../../../model/activity/probe.ts';
import { batched } from './batch.ts';
import { foregroundJob, readersAmong } from './proc-job.ts';
import { jobsFromPs } from './ps.ts';
import { RemoteFiles } from './remote-files.ts';
import { foregroundScript, outsidersScript } from './remote-script.ts';
import { terminalProbe } from './terminal.ts';

/** For a tmux on another machine. One `sh` script samples all the panes that are due, in one round trip. */
export function remoteProbe(run: RunScript): Required<ProcessProbe> {
  return {
    ...terminalProbe(run),

    foreground: batched(async (targets: readonly ProbeTarget[]) => {
      const printed = await run(foregroundScript(targets));
      const [, listing] = /^(?:.*\n)??ps\n(.*)$/s.exec(hasProc(printed) ? '' : printed) ?? [];
      const pids = targets.map(({ pid }) => pid);
      if (listing !== undefined) return jobsFromPs(listing, pids);
      const files = new RemoteFiles(printed);
      return targets.map((target) => foregroundJob(files, target));
    }),

    outsideReaders: batched(async (ttys: readonly string[]) => {
      const printed = await run(outsidersScript(ttys));
      if (!hasProc(printed)) return [];
      const files = new RemoteFiles(printed);
      return ttys.map((tty) => readersAmong(files, files.outsiders(tty), tty));
    }),
  };
}

function hasProc(printed: string): boolean {
  return /^machine /m.test(printed);
}
