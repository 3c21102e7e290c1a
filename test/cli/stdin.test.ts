import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText } from '../../src/cli/stdin-text.ts';
import { tempDir } from '../support/server.ts';
import { shellCommand } from '../support/shells.ts';
import { withServer } from './support.ts';

const ENCODINGS = {
  'UTF-8': (text) => Buffer.from(text),
  'UTF-8 with a mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16LE': (text) => Buffer.from(text, 'utf16le'),
  'UTF-16LE with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'UTF-16BE': (text) => Buffer.from(text, 'utf16le').swap16(),
  'UTF-16BE with a mark': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
};

test.each(Object.entries(ENCODINGS))('lines in %s are read as text', (_, encode) => {
  const words = fc.array(fc.constantFrom('y', 'npm init', 'café', 'привет', '日本語です', '😀'), {
    minLength: 1,
  });
  const check = (line) => {
    const text = `${line.join(' ')}\r\n`;
    expect(decodeText(encode(text))).toBe(text);
  };
  fc.assert(fc.property(words, check), { seed: 1 });
});

test('UTF-8 keeps a stray NUL, and other encodings are refused by name', () => {
  for (const text of ['\0', '\0\0', 'one\0two\0', 'a\0bc']) expect(decodeText(Buffer.from(text))).toBe(text);
  expect(() => decodeText(Buffer.from('café\n', 'latin1'))).toThrow(/not UTF-8.*iconv/);
  expect(() => decodeText(Buffer.from('fffe000061000000', 'hex'))).toThrow(/UTF-32/);
});

test('text from Windows arrives as clean text does, by each command', async () => {
  const { ok, client, dir } = withServer();
  const service = await client();
  await service.call('submit', { pane: '%0', text: 'cat > got', waitIdle: true });
  await ok('submit', '%0', '-', { input: ENCODINGS['UTF-16LE with a mark']('a\r\nb\r\n') });
  await ok('type', '%0', '-', { input: ENCODINGS['UTF-8 with a mark']('c\r\nd\r\n') });
  await ok('send', '%0', '-', { input: ENCODINGS['UTF-16LE']('e\r\nf{Enter}') });
  await ok('submit', '%0', '\ufeffg\r\nh\r');
  await ok('key', '%0', '-', '--wait-idle', { input: '\ufeffCtrl-d\r\n' });
  expect(readFileSync(join(dir, 'got'), 'utf8')).toBe('a\nb\nc\nd\ne\nf\ng\nh\n');
  expect(await ok('run', '--', '\ufeffcd /\r\npwd\r')).toBe('/');
});

test('run --stdin passes on every byte, and leaves nothing behind', async () => {
  const TMPDIR = tempDir();
  const { ok, call, client, dir } = withServer({ env: { TMPDIR } });
  const bytes = Buffer.from(Array.from({ length: 3_000_000 }, (_, index) => index % 251));
  await ok('run', '--stdin', '--', 'cat > copy', { input: bytes });
  expect(readFileSync(join(dir, 'copy')).equals(bytes)).toBe(true);
  expect(await ok('run', '--stdin', '--', 'sed', "s/a/'\\\\/", { input: 'b\na\n' })).toBe("b\n'\\");

  const { id } = await (await client()).call('new', { command: shellCommand(dir, 'fish') });
  for (const pane of ['%0', id])
    expect(await ok('run', '--stdin', '--pane', pane, '--', "sort | tr '\\n' .", { input: 'b\na\n' })).toBe(
      'a.b.',
    );
  expect((await call('run', '--stdin', '--pane', '%9', '--', 'cat', { input: 'x' })).status).toBe(125);
  await expect.poll(() => readdirSync(TMPDIR).filter((name) => name.includes('stdin'))).toEqual([]);
});

test.each([[[]], [['--json']]])(
  'run %j names --stdin when a command waits for what was piped in',
  async (format) => {
    const { start, client } = withServer();
    const service = await client();
    const running = start('run', ...format, '--name', 'sorter', '--session', 'aside', '--', 'sort', {
      input: 'b\na\n',
    });
    await running.printed('--stdin', 'stderr');
    expect((await service.call('key', { pane: 'sorter', keys: ['Ctrl-d'] })).session).toBe('aside');
    expect((await running.done).status).toBe(0);
  },
);

test("--secret keeps the text out of tmux's message log", async () => {
  const { ok, client, server, dir } = withServer();
  const service = await client();
  await service.call('submit', { pane: '%0', text: 'cat > got', waitIdle: true });
  for (const command of ['type', 'send', 'submit'])
    await ok(command, '%0', '-', '--secret', { input: `hush-${command}` });
  await service.call('key', { pane: '%0', keys: ['Ctrl-d'], waitIdle: true });
  expect(readFileSync(join(dir, 'got'), 'utf8')).toBe('hush-typehush-sendhush-submit\n');
  expect(server.run('show-messages')).not.toMatch(/hush|68 75 73 68/);
});
