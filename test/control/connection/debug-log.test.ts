import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { fixture } from '../../support/processes.ts';
import { startServer } from '../../support/server.ts';

test('NODE_DEBUG=panewire shows commands, replies and states, and no text, variable or screen', () => {
  const args = [fixture('clients/secretive.mjs'), startServer().socketPath];
  const options = { env: { ...process.env, NODE_DEBUG: 'panewire' }, input: 'hunter2', encoding: 'utf8' };
  const { status, stderr } = spawnSync(process.execPath, args, options);
  expect(stderr).toMatch(/ > .*respawn-pane -k -t %1/);
  expect(stderr).toMatch(/ < \d+ lines: .*main/);
  expect(stderr).toMatch(/pane %1: \w+ -> waiting/);
  expect(stderr).not.toContain('hunter2');
  expect(status).toBe(0);
});
