import { setTimeout as sleep } from 'node:timers/promises';
import type { StageOptions } from '../../fixtures/corpus/stage.ts';
import { batched } from '../../src/api/host/probe/batch.ts';
import { jobsFromPs, PS_COMMAND } from '../../src/api/host/probe/ps.ts';
import { terminalProbe } from '../../src/api/host/probe/terminal.ts';
import { localHost } from '../../src/control/server/hosts.ts';
import { SideShell } from '../../src/control/server/side-shell.ts';
import type { Activity, ConnectOptions, Pane, ProbeTarget, ProcessProbe } from '../../src/index.ts';
import { startSsh } from './ssh.ts';

const SSH_ROUND_TRIP_MS = 50;

export type Verdict = Pick<Activity, 'state' | 'prompt' | 'promptKind' | 'waitingIn'>;

/** One way to judge a pane. */
export interface Method extends Pick<StageOptions, 'wrap'> {
  readonly options?: ConnectOptions;
  /** Resolves once it takes the pane to be at rest. By default, `waitForIdle`. */
  readonly untilAtRest?: (pane: Pane, signal: AbortSignal) => Promise<Verdict>;
}

export const METHODS: Record<string, (dir: string) => Promise<Method>> = {
  proc: async () => ({}),
  ps: async () => ({ options: { probe: psProbe() } }),
  ssh: async (dir) => ({ wrap: await startSsh(dir, SSH_ROUND_TRIP_MS) }),
  'no-probe': async () => ({ options: { probe: false } }),
  'two-seconds': async () => ({ untilAtRest: byTwoSecondRule }),
};

/** What the probe does on a system with no `/proc`. */
function psProbe(): ProcessProbe {
  const shell = new SideShell(localHost);
  const run = (script: string): Promise<string> => shell.run(script);
  const foreground = batched(async (targets: readonly ProbeTarget[]) =>
    jobsFromPs(
      await run(PS_COMMAND),
      targets.map(({ pid }) => pid),
    ),
  );
  return { ...terminalProbe(run), foreground };
}

/** What other tools do: capture every half second, and call the pane idle after four captures with no change. */
async function byTwoSecondRule(pane: Pane, signal: AbortSignal): Promise<Verdict> {
  let last = (await pane.screen()).text;
  for (let unchanged = 0; unchanged < 4; ) {
    await sleep(500, undefined, { signal });
    const { text } = await pane.screen();
    unchanged = text === last ? unchanged + 1 : 0;
    last = text;
  }
  return { state: 'idle' };
}
