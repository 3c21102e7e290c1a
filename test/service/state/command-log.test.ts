import { existsSync, mkdirSync, readFileSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { logCommand } from '../../../src/service/state/command-log.ts';
import { modeOf, setEnv, tempHome } from '../../support/storage.ts';

const ENTRY = { command: 'make', cwd: '/src', exitCode: 2, durationMs: 1500.4, output: 'a\nb', time: 0 };

function setUp() {
  const path = join(tempHome(), 'commands.jsonl');
  setEnv('PANEWIRE_COMMAND_LOG', '');
  const lines = () => readFileSync(path, 'utf8').trimEnd().split('\n');
  return { path, entries: () => lines().map((line) => JSON.parse(line)) };
}

test('each command is one private line, with only the start of what is long', () => {
  const { path, entries } = setUp();
  logCommand(ENTRY);
  logCommand({ ...ENTRY, command: ['x'.repeat(1e6)], exitCode: undefined, output: `a${'😀'.repeat(1e6)}` });
  const [short, long] = entries();
  expect(short).toEqual({
    ...ENTRY,
    version: 1,
    time: new Date(0).toISOString(),
    durationMs: 1500,
    truncated: false,
  });
  expect(long).toMatchObject({ exitCode: null, output: `a${'😀'.repeat(499)}`, truncated: true });
  expect(long.command).toHaveLength(16_000);
  expect(modeOf(path)).toBe(0o600);
});

test("the environment turns it off, and the caller's choice wins", () => {
  const { path, entries } = setUp();
  logCommand(ENTRY, false);
  setEnv('PANEWIRE_COMMAND_LOG', 'OFF');
  logCommand(ENTRY);
  expect(existsSync(path)).toBe(false);
  logCommand(ENTRY, true);
  expect(entries()).toHaveLength(1);
});

test('a full log gives way to a new one', () => {
  const { path, entries } = setUp();
  logCommand(ENTRY);
  truncateSync(path, 8 * 1024 * 1024 - 10);
  logCommand(ENTRY);
  expect(entries()).toHaveLength(1);
  expect(statSync(path.replace(/jsonl$/, '1.jsonl')).size).toBe(8 * 1024 * 1024 - 10);
});

test('a log that cannot be written gives a warning, not a failure', () => {
  mkdirSync(setUp().path, { recursive: true });
  expect(logCommand(ENTRY)).toMatch(/could not be written: EISDIR/);
});
