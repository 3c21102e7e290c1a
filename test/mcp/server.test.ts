import { mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MOST_CHARACTERS, page } from '../../src/mcp/bounds.ts';
import { withoutServer, withServer } from '../cli/support.ts';
import { fixture } from '../support/processes.ts';
import { mcp } from './support.ts';

test("runs in the project's own pane, which keeps its state and is found again", async () => {
  const context = withoutServer();
  const { use, raw } = await mcp(context);
  const [first, second] = await Promise.all([
    use('run', { command: 'export KEPT=yes' }),
    use('run', { command: 'pwd; false' }),
  ]);
  expect(second).toMatchObject({ paneId: first.paneId, output: context.dir, exitCode: 1 });
  expect((await use('list')).panes).toContainEqual(
    expect.objectContaining({ id: first.paneId, name: basename(context.dir) }),
  );

  await context.ok('service', 'stop');
  expect((await raw('run', { command: 'echo "$KEPT"; echo two' })).content[0].text).toMatch(
    /"exitCode":0.*\nyes\ntwo$/,
  );
  mkdirSync(join(context.dir, 'other'));
  const other = await use('run', { command: 'pwd', cwd: 'other' });
  expect(other.output).toBe(join(context.dir, 'other'));
  expect(other.paneId).not.toBe(first.paneId);

  expect((await use('run', { command: 'exit 7' })).exitCode).toBe(7);
  expect((await use('run', { command: 'echo fresh' })).output).toBe('fresh');
});

test('a run that stops at a question returns at once, and its result follows the last answer', async () => {
  const { use, raw } = await mcp(withServer());
  const command = `read -p 'Name? ' name; ${process.execPath} ${fixture('programs/clack-form.mjs')} select; echo "bye $name"; (exit 5)`;
  expect(await use('run', { command, timeout: 0 })).toMatchObject({ state: 'waiting', prompt: 'Name?' });
  expect(await raw('run', { command: 'echo no' })).toMatchObject({
    isError: true,
    structuredContent: { error: { code: 'PANE_BUSY' } },
  });
  expect(await use('send', { text: 'Ada', timeout: 0 })).toMatchObject({
    state: 'waiting',
    promptKind: 'menu',
  });
  const result = await use('send', { keys: ['Down', 'Enter'], timeout: 0 });
  expect(result.exitCode).toBe(5);
  expect(result.output).toMatch(/green\s+bye Ada$/);
});

test('a run that outlasts its timeout goes on, and wait gives its result', async () => {
  const { use } = await mcp(withServer());
  await use('run', { command: 'mkfifo gate' });
  expect(await use('run', { command: 'cat gate', timeout: 2000 })).toMatchObject({ state: 'busy' });
  expect(await use('wait', { timeout: 50 })).toMatchObject({ state: 'busy', timedOut: true });
  await use('run', { pane: '%0', command: 'echo through > gate' });
  expect(await use('wait')).toMatchObject({ exitCode: 0, output: 'through' });
});

test('reports progress, and cancelling interrupts the command', async () => {
  const { use, raw } = await mcp(withServer());
  const controller = new AbortController();
  const onprogress = ({ message }) => message === 'step one' && controller.abort();
  await expect(
    raw('run', { command: 'echo step one; sleep 600' }, { signal: controller.signal, onprogress }),
  ).rejects.toThrow();
  expect(controller.signal.aborted).toBe(true);
  expect((await use('run', { command: 'echo free' })).output).toBe('free');
});

test('a long result is cut, and says how to get the rest', async () => {
  const { use } = await mcp(withServer());
  const { output, truncated } = await use('run', { command: 'seq 20000' });
  expect(truncated).toBe(true);
  expect(output.length).toBeLessThan(MOST_CHARACTERS + 1000);
  const [, head, call] = /^(.*)\n\[\.\.\. .* call read with (\{.*\}) \.\.\.\]\n.*20000$/s.exec(output);
  let whole = head;
  for (let input = JSON.parse(call); input.offset !== undefined; ) {
    const { text, nextOffset } = await use('read', input);
    whole += text;
    input = { ...input, offset: nextOffset };
  }
  expect(whole).toBe(Array.from({ length: 20_000 }, (_, index) => index + 1).join('\n'));
});

test('opens, follows and closes a pane, and sees jobs through', async () => {
  const { use } = await mcp(withServer());
  await use('open', { name: 'repl', command: ['python3', '-q'] });
  expect(await use('wait', { pane: 'repl' })).toMatchObject({ state: 'waiting', prompt: '>>>' });
  await use('send', { pane: 'repl', text: '6 * 7' });
  expect((await use('wait', { pane: 'repl', pattern: '^\\d+$' })).match).toBe('42');
  expect((await use('glance', { pane: 'repl' })).text).toContain('!! 42');
  await use('close', { pane: 'repl' });
  expect((await use('read', { pane: 'repl' })).error.message).toContain('The panes are: %0');

  const { id } = await use('job_start', { command: 'echo broke; exit 2' });
  expect(await use('jobs', { job: id, wait: true })).toMatchObject({
    state: 'failed',
    exitCode: 2,
    text: 'broke',
  });
  await use('job_start', { command: 'sleep 600', name: 'slow' });
  expect(await use('jobs', { wait: true, timeout: 50 })).toMatchObject({
    timedOut: true,
    jobs: [{ name: 'slow' }, { id }],
  });
  expect((await use('job_cancel', { job: 'slow' })).state).toBe('cancelled');
});

test('--read-only offers exactly the tools that are annotated so, and opens nothing', async () => {
  const context = withServer();
  const [full, limited] = await Promise.all([mcp(context), mcp(context, { flags: ['--read-only'] })]);
  const { tools } = await full.client.listTools();
  const looking = tools.filter(({ annotations }) => annotations.readOnlyHint).map(({ name }) => name);
  expect(looking).toEqual(['list', 'read', 'glance', 'wait', 'jobs']);
  expect((await limited.client.listTools()).tools.map(({ name }) => name)).toEqual(looking);
  expect((await limited.raw('run', { command: 'touch made' })).isError).toBe(true);
  expect((await limited.use('read')).error.code).toBe('NOT_FOUND');
  expect((await limited.use('wait', { pane: '%0', pattern: '\\$' })).text).toBe('$');
  expect(context.server.run('list-panes', '-a', '-F', '#{pane_id}')).toBe('%0');
});

test('pages are bounded, split no character and add up to the text', () => {
  const run = fc
    .tuple(fc.constantFrom('a', '😀', '\n', 'line\n'), fc.nat(9000))
    .map(([unit, count]) => unit.repeat(count));
  const check = (runs) => {
    const text = runs.join('');
    let joined = '';
    for (let offset = 0; offset !== undefined; ) {
      const next = page(text, offset);
      expect(next.text.length <= MOST_CHARACTERS && next.text.isWellFormed()).toBe(true);
      joined += next.text;
      offset = next.nextOffset;
    }
    expect(joined === text).toBe(true);
  };
  fc.assert(fc.property(fc.array(run), check), { seed: 1, numRuns: 30 });
});
