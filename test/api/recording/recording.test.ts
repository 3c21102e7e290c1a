import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { newFolder } from '../../../src/api/recording/folder.ts';
import { connected } from '../../support/connected.ts';
import { tempDir } from '../../support/server.ts';
import { modeOf, tempHome } from '../storage/support.ts';

const read = (recording, name) => readFileSync(join(recording.directory, name), 'utf8');

test('a recording holds labelled screens, timeouts, the final screen and a report', async () => {
  const home = tempHome();
  const { tmux } = await connected();
  const script = `printf '1%%\\r100%%\\n\`\`\`\\nName? '; read name; echo "hello $name"; exit 2`;
  const pane = await tmux.spawn(script, { name: 'form' });
  const recording = await pane.record();
  await pane.waitForIdle();
  expect(await recording.snapshot('The <b>question</b>\n# now')).toBe('100%\n```\nName?');
  await expect(pane.waitForText('never', { timeout: 10 })).rejects.toMatchObject({ code: 'TIMEOUT' });
  // It is on disk already, should that error end the process.
  expect(read(recording, 'transcript.md')).toMatch(/## 2\. Timed out waiting for .*never/);
  await pane.submit('Ada');
  await pane.waitForExit();

  const report = await recording.finish();
  expect(report).toMatchObject({ version: 1, name: 'form', paneId: pane.id, exitCode: 2, timeouts: 1 });
  expect(report.screens.map(({ kind, state }) => `${kind} ${state}`)).toEqual([
    'snapshot waiting',
    'timeout waiting',
    'final exited',
  ]);
  const transcript = read(recording, 'transcript.md');
  expect(transcript).toContain('## 1. The \\<b\\>question\\</b\\> \\# now\n');
  expect(transcript).toContain('````text\n100%\n```\nName?\n````\n');
  expect(transcript).toMatch(/- Waits that timed out: 1\n- At the end: exited with 2\n$/);
  expect(read(recording, 'final.txt')).toBe('100%\n```\nName? Ada\nhello Ada\n');
  expect(JSON.parse(read(recording, 'report.json'))).toEqual(report);
  expect(dirname(recording.directory)).toBe(join(home, 'recordings'));
  const modes = readdirSync(recording.directory).map((name) => modeOf(join(recording.directory, name)));
  expect(modes).toEqual([0o600, 0o600, 0o600]);
});

test('it finishes once, also after its pane has gone', async () => {
  const { tmux } = await connected();
  const pane = await tmux.spawn('echo last words; read _');
  const recording = await pane.record({ directory: tempDir(), name: 'gone' });
  await pane.waitForText('last words');
  await pane.kill();
  expect(await recording.finish()).toBe(await recording.finish());
  expect(read(recording, 'final.txt')).toBe('last words\n');
  await expect(recording.snapshot('late')).rejects.toThrow(/is finished/);
});

test('a folder that cannot be made is a clear error', async () => {
  const { tmux } = await connected();
  const directory = join(tempDir(), 'file');
  writeFileSync(directory, '');
  await expect(tmux.panes[0].record({ directory })).rejects.toThrow(`Cannot record in ${directory}`);
});

test('each recording gets a new folder inside its parent, whatever its name', async () => {
  const parent = tempDir();
  const names = ['../a b', '../a b', '', '𠀀'.repeat(300)];
  const folders = [];
  for (const name of names) folders.push(await newFolder(parent, name, new Date(0)));
  expect(folders.map((folder) => basename(folder)).slice(0, 3)).toEqual([
    '1970-01-01T00-00-00Z-a-b',
    '1970-01-01T00-00-00Z-a-b-2',
    '1970-01-01T00-00-00Z',
  ]);
  expect(readdirSync(parent)).toHaveLength(4);
});
