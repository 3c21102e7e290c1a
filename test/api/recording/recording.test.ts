import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { newFolder } from '../../../src/api/recording/folder.ts';
import { SecretMask } from '../../../src/api/recording/secret-mask.ts';
import { connected } from '../../support/connected.ts';
import { tempDir } from '../../support/server.ts';
import { modeOf, tempHome } from '../../support/storage.ts';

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
  expect(modes).toEqual([0o600, 0o600, 0o600, 0o600]);
});

test('it lists the input but for secrets, and asciinema plays its cast to the same screen', async () => {
  tempHome();
  const { tmux } = await connected();
  const script = `echo before; read -p 'Name? ' name; read -p 'Token? ' token; printf '\\033[1mhello\\033[m %s\\n' $name; read _`;
  const pane = await tmux.spawn(script);
  await pane.waitForText('Name?');
  const recording = await pane.record();
  await pane.submit('Adé');
  await pane.waitForText('Token?');
  await pane.submit('hunter-two', { secret: true });
  await pane.waitForText('hello');
  const { inputs } = await recording.finish();

  expect(inputs).toEqual([
    { atMs: expect.any(Number), text: 'Adé\r' },
    { atMs: expect.any(Number), secret: true },
  ]);
  expect(read(recording, 'transcript.md')).toMatch(/- At .* s, sent "Adé\\\\r"\n- At .* s, sent a secret\n/);
  for (const name of readdirSync(recording.directory)) expect(read(recording, name)).not.toContain('hunter');
  const cast = join(recording.directory, 'session.cast');
  const player = await tmux.spawn(['asciinema', 'play', '--speed', '100', cast], {
    env: { LC_ALL: 'C.UTF-8' },
  });
  expect(await player.waitForExit()).toEqual({ exitCode: 0 });
  expect((await player.screen()).text).toBe('before\nName? Adé\nToken? ***\nhello Adé');
});

test('an echoed secret is masked wherever its output is cut, or its row wraps', () => {
  const mask = new SecretMask();
  mask.add('a.a.a-secret\r');
  const text = 'x a.a.a.a-secret y a.a z';
  const property = fc.property(fc.integer({ min: 1, max: text.length }), (size) => {
    let [written, held] = ['', ''];
    for (let at = 0; at < text.length; at += size) {
      const parts = mask.split(held + text.slice(at, at + size));
      written += parts[0];
      held = parts[1];
    }
    expect(written + held).toBe('x a.*** y a.a z');
  });
  fc.assert(property, { seed: 2 });
  expect(mask.hide('Token? a.a.a-\nsecret\n$')).toBe('Token? ***\n$');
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
