import { fileURLToPath } from 'node:url';
import { connected, nextEvent } from '../../support/connected.ts';

export const program = (name) =>
  fileURLToPath(new URL(`../../../fixtures/programs/${name}`, import.meta.url));

/** A pane at rest, and the states that it goes through from then on. */
export async function restingPane(command = undefined, options = {}) {
  const { server, tmux } = await connected({}, options);
  const pane = await tmux.spawn(command, { cwd: server.dir });
  await pane.waitForIdle();
  const states = [];
  pane.on('activity', ({ state }) => states.push(state));
  return { server, tmux, pane, states };
}

export const inState = (pane, wanted) => nextEvent(pane, 'activity', ({ state }) => state === wanted);
