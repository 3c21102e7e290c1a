import type { RunScript } from '../../../control/channel.ts';
import { batched } from './batch.ts';
import { lineModeReader } from './line-mode.ts';
import { foregroundJob } from './proc-job.ts';
import { jobsFromPs } from './ps.ts';
import { RemoteFiles } from './remote-files.ts';
import { gatherScript } from './remote-script.ts';
import type { ProbeTarget, ProcessProbe } from './types.ts';

/** For a tmux on another machine: one `sh` script a look, shared by all panes that are due one. */
export function remoteProbe(run: RunScript): ProcessProbe {
  const foreground = batched(async (targets: readonly ProbeTarget[]) => {
    const printed = await run(gatherScript(targets));
    const [, listing] = /^(?:.*\n)??ps\n(.*)$/s.exec(/^machine /m.test(printed) ? '' : printed) ?? [];
    if (listing !== undefined)
      return jobsFromPs(
        listing,
        targets.map(({ pid }) => pid),
      );
    const files = new RemoteFiles(printed);
    return targets.map((target) => foregroundJob(files, target));
  });
  return { foreground, lineMode: lineModeReader(run) };
}
