import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { lastDrawn } from '../../../src/common/last-drawn.ts';
import { lineSplitter, parseDuration } from '../../../src/service/rpc/protocol.ts';
import { BIN, withServer } from '../../cli/support.ts';

async function rawSocket({ json }) {
  const socket = connect((await json('service', 'start')).socket);
  onTestFinished(() => void socket.destroy());
  const lines = createInterface(socket)[Symbol.asyncIterator]();
  const send = (message) =>
    socket.write(`${typeof message === 'string' ? message : JSON.stringify(message)}\n`);
  const next = async () => JSON.parse((await lines.next()).value);
  return { socket, send, next, ask: (message) => send(message) && next() };
}

test('bad requests get JSON-RPC errors, and the connection goes on', async () => {
  const { ask } = await rawSocket(withServer());
  expect(await ask('{nonsense')).toMatchObject({ jsonrpc: '2.0', id: null, error: { code: -32700 } });
  expect((await ask('[]')).error.code).toBe(-32600);
  expect((await ask({ id: 1, method: 'constructor' })).error.code).toBe(-32601);
  expect((await ask({ id: 2, method: 'read', params: { pane: '%0', tial: 1 } })).error).toMatchObject({
    code: -32602,
    message: expect.stringContaining('tial'),
  });
  const refused = await ask({ id: 3, method: 'kill', params: { pane: '%0', caller: { readOnly: true } } });
  expect(refused.error).toMatchObject({ code: -32000, data: { code: 'READ_ONLY' } });
  const { operations } = (await ask({ id: 'a', method: 'service.operations' })).result;
  expect(operations.find(({ name }) => name === 'read').params.required).toEqual(['pane']);
});

test('an empty list counts as no parameters, and a longer one is refused', async () => {
  const { ask } = await rawSocket(withServer());
  expect((await ask({ id: 1, method: 'ls', params: [] })).result.sessions).toHaveLength(1);
  expect((await ask({ id: 2, method: 'read', params: ['%0'] })).error.message).toContain('named params');
});

test('a wait holds up no other request, can be cancelled, and a half-closed caller still gets its answer', async () => {
  const { send, ask, next, socket } = await rawSocket(withServer());
  send({ id: 1, method: 'wait', params: { pane: '%0', until: 'exit', timeout: 0 } });
  expect(await ask({ id: 2, method: 'status', params: { pane: '%0' } })).toMatchObject({
    id: 2,
    result: { id: '%0' },
  });
  expect(await ask({ method: 'cancel', params: { id: 1 } })).toMatchObject({
    id: 1,
    error: { data: { code: 'CANCELLED' } },
  });
  socket.end(JSON.stringify({ id: 3, method: 'run', params: { command: 'sleep 0.5; echo late' } }));
  expect((await next()).result.output).toBe('late');
});

test('pipelined input arrives in the order sent, from cold', async () => {
  const context = withServer({ command: ['cat > got'] });
  const { send, next, ask } = await rawSocket(context);
  const texts = Array.from({ length: 50 }, (_, index) => `${index}\n`);
  for (const [id, text] of texts.entries()) send({ id, method: 'type', params: { pane: '%0', text } });
  for (const _ of texts) await next();
  await ask({ id: 'done', method: 'wait', params: { pane: '%0' } });
  expect(readFileSync(join(context.dir, 'got'), 'utf8')).toBe(texts.join(''));
});

test('a name means one pane, or is refused', async () => {
  const service = await withServer().client();
  const { id } = await service.call('new', { name: 'a$b' });
  await service.call('focus', { pane: (await service.call('split', { pane: id })).id });
  expect((await service.call('status', { pane: 'a$b' })).id).toBe(id);
  expect((await service.call('status', { pane: 'main' })).id).toBe('%0');
  expect((await service.call('new', { name: 'a$b' })).warnings).toHaveLength(1);
  await expect(service.call('kill', { pane: 'a$b' })).rejects.toThrow(/more than one pane: %1 .*, %3/);
});

test("the manual's Python client works as printed", async () => {
  const { dir, env, socketPath } = withServer();
  const manual = readFileSync(new URL('../../../docs/socket.md', import.meta.url), 'utf8');
  const [, program] = /```python\n(.*?)```/s.exec(manual);
  symlinkSync(BIN, join(dir, 'panewire'));
  const inside = {
    ...env,
    PATH: `${dir}:${dirname(process.execPath)}:${env.PATH}`,
    TMUX: `${socketPath},1,0`,
  };
  const { stdout } = await promisify(execFile)('python3', ['-c', program], { cwd: dir, env: inside });
  expect(stdout).toBe(`${dir} 0\n`);
  expect(program.trimEnd().split('\n').length).toBeLessThanOrEqual(10);
});

test('lines come whole at any chunk boundary, up to a limit', () => {
  const line = fc.string({ unit: 'grapheme' }).map((text) => JSON.stringify(text));
  const check = (sent, size) => {
    const got = [];
    const split = lineSplitter(1000, (each) => got.push(each));
    const bytes = Buffer.from(sent.map((each) => `${each}\n`).join(''));
    for (let start = 0; start < bytes.length; start += size) split(bytes.subarray(start, start + size));
    expect(got).toEqual(sent);
  };
  fc.assert(fc.property(fc.array(line), fc.integer({ min: 1, max: 40 }), check), { seed: 1 });
  const split = lineSplitter(4, () => {});
  expect([split(Buffer.from('abc')), split(Buffer.from('de'))]).toEqual([true, false]);
});

test('times need a unit', () => {
  expect(['0', '500ms', '1.5s', '1h30m', '7d'].map(parseDuration)).toEqual([
    0, 500, 1500, 5_400_000, 604_800_000,
  ]);
  expect(['5min', '30sec', '2hours', '1hr30mins'].map(parseDuration)).toEqual([
    300_000, 30_000, 7_200_000, 5_400_000,
  ]);
  for (const text of ['', '5months', '30', '-1s', 'x1s', '1s x', '1 s'])
    expect(() => parseDuration(text)).toThrow('not a time');
});

test('live output keeps the last drawing of each line', () => {
  expect(lastDrawn('1%\r99%\rdone\nwork |\b/\b \nplain ')).toBe('done\nwork\nplain ');
});
