import { expect } from 'vitest';
import { eventually } from '../support/processes.ts';

export const failureOf = (promise) => promise.then(expect.unreachable, (error) => error);

/** The sessions of the clients at terminals, or of the control clients. */
export function clientSessions(server, { control = false } = {}) {
  const format = `#{?#{==:#{client_control_mode},${Number(control)}},#{session_name},}`;
  return server.run('list-clients', '-F', format).split('\n').filter(Boolean);
}

/** Adds a detached session whose only window has a bell mark. */
export async function addRungSession(server, name) {
  server.run('new-session', '-d', '-s', name, "printf '\\a'; exec cat");
  await eventually(() =>
    expect(server.run('display', '-p', '-t', `${name}:`, '#{window_bell_flag}')).toBe('1'),
  );
}
