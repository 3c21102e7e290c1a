import { hasCode, PanewireError } from '../../common/errors.ts';
import type { Server } from '../../control/server/server.ts';
import type { PaneContext } from '../context.ts';
import { listeningPorts } from '../host/ports.ts';
import { warnOfMistakes } from './option-mistakes.ts';
import { PollBackoff } from './poll-backoff.ts';
import { failOnExit, type WaitOptions, waitOn } from './wait.ts';

/** No event says that a process has begun to listen, so its ports are polled. */
const LONGEST_PAUSE_MS = 250;
const HIGHEST_PORT = 65_535;

/** The ports on which the pane's processes listen. A pane whose program has ended has none. */
export async function portsOf(pane: PaneContext, server: Server | undefined): Promise<number[]> {
  // A respawn by someone else changes the pid.
  await pane.refresh();
  if (pane.gone) throw pane.gone;
  return pane.exit ? [] : listeningPorts(server, pane.state.pid);
}

export function waitForPort(
  pane: PaneContext,
  server: Server | undefined,
  port: number | undefined,
  options: WaitOptions,
): Promise<number[]> {
  warnOfMistakes(pane, 'waitForPort', options);
  const goal = port === undefined ? 'a listening port' : `a listener on port ${port}`;
  return waitOn(pane, goal, options, async (waiting) => {
    assertPort(port);
    await pane.watch();
    failOnExit(waiting, pane, goal);

    const backoff = new PollBackoff(LONGEST_PAUSE_MS);
    waiting.defer(backoff.reset);
    for (; !waiting.ended; await backoff.next()) {
      const ports = await listeningPorts(server, pane.state.pid).catch(noneWhileLinkIsDown);
      if (port === undefined ? ports.length > 0 : ports.includes(port)) waiting.resolve(ports);
    }
  });
}

function assertPort(port: number | undefined): void {
  if (port === undefined || (Number.isInteger(port) && port >= 1 && port <= HIGHEST_PORT)) return;
  const message = `A port is a whole number from 1 to ${HIGHEST_PORT}, not ${JSON.stringify(port)}.`;
  throw new PanewireError('INVALID_ARGUMENT', message);
}

function noneWhileLinkIsDown(error: unknown): number[] {
  if (hasCode(error, 'CONNECT_FAILED')) return [];
  throw error;
}
