import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { connect, type Pane } from 'panewire';
import { type BenchServer, inTurns, type Row, sooner, startServer, TMUX, timed } from './support.ts';

/** It leaves the time of its end in a file, by the shell's own clock. */
const COMMAND = 'sleep 0.3; echo done; echo $EPOCHREALTIME >ended';
const SILENCE_MS = 2000;
const POLL_MS = 25;

export async function measure(): Promise<Row[]> {
  await using theirs = await startServer();
  await using server = await startServer();
  await using tmux = await connect({ socketPath: server.socketPath });
  const pane = tmux.panes[0] as Pane;
  await pane.waitForIdle();

  const { rule } = await inTurns(1, { rule: () => twoSecondRule(theirs) });
  const { idle } = await inTurns(15, {
    async idle() {
      await pane.submit(COMMAND);
      await pane.waitForIdle();
      return sinceEnd(server);
    },
  });
  const run = await inTurns(200, {
    processes: () => timed(() => runByProcesses(theirs)),
    ours: () => timed(() => pane.run('true')),
  });
  return [
    sooner(40, "From a command's end to waitForIdle", idle, rule, 'two-second rule'),
    sooner(5, "pane.run('true')", run.ours, run.processes, 'tmux processes and wait-for'),
  ];
}

function sinceEnd({ folder }: BenchServer): number {
  return Date.now() - Number(readFileSync(join(folder, 'ended'), 'utf8').replace(',', '.')) * 1000;
}

async function twoSecondRule(server: BenchServer): Promise<number> {
  await server.run('send-keys', `${COMMAND}\r`);
  let screen = '';
  for (let changedAt = Date.now(); Date.now() - changedAt < SILENCE_MS; await delay(POLL_MS)) {
    const now = await server.run('capture-pane', '-p');
    if (now !== screen) changedAt = Date.now();
    screen = now;
  }
  return sinceEnd(server);
}

/** Type it, wait for the shell to signal, and read the output and the status. */
async function runByProcesses(server: BenchServer): Promise<void> {
  await server.run('send-keys', `true; echo "status $?"; '${TMUX}' wait-for -S ran\r`);
  await server.run('wait-for', 'ran');
  await server.run('capture-pane', '-p');
}
