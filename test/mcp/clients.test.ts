import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AGENT_LIMIT, headAndTail, page } from '../../src/mcp/bounds.ts';
import { withServer } from '../cli/support.ts';
import { mcp } from './support.ts';

test.each([false, true])(
  'a program gets output schemas and structured results (revision 2026: %s)',
  async (current) => {
    const { tools, use, raw } = await mcp(withServer(), { current });
    expect(Buffer.byteLength(JSON.stringify({ tools }))).toBeLessThan(12_000);
    expect(tools.filter(({ outputSchema }) => !outputSchema)).toEqual([]);
    expect(await use('run', { command: 'echo hi; false' })).toMatchObject({ output: 'hi', exitCode: 1 });
    expect(await raw('run', { comand: 'true' })).toMatchObject({
      isError: true,
      structuredContent: { error: { code: 'INVALID_ARGUMENT', message: expect.stringContaining('comand') } },
    });
  },
);

test.each([{ name: 'claude-code' }, { name: 'codex-mcp-client', current: true }, { flags: ['--text-only'] }])(
  'a coding agent gets plain text alone, and little enough of it: %j',
  async (options) => {
    const { tools, raw } = await mcp(withServer(), options);
    expect(tools.filter(({ outputSchema }) => outputSchema)).toEqual([]);
    const { content, structuredContent } = await raw('run', { command: 'seq 20000' });
    expect(structuredContent).toBeUndefined();
    expect(content[0].text).toMatch(/^\{.*"exitCode":0.*\}\n1\n2\n.*left out.*\n20000$/s);
    expect(content[0].text.split('\n').length).toBeLessThan(1000);
  },
);

test('whatever the text, an agent gets no more bytes or lines than it passes on, and pages add up', () => {
  const run = fc.tuple(fc.constantFrom('a', 'é', '日', '😀', '\n', 'line\n'), fc.nat(6000));
  const check = (runs) => {
    const text = runs.map(([unit, count]) => unit.repeat(count)).join('');
    const pages = [];
    for (let offset = 0; offset !== undefined; offset = pages.at(-1).nextOffset)
      pages.push(page(text, offset, AGENT_LIMIT));
    expect(pages.map((each) => each.text).join('') === text).toBe(true);
    for (const shown of [...pages, headAndTail(text, AGENT_LIMIT)].map((each) => each.text))
      expect([
        Buffer.byteLength(shown) < 10_000,
        shown.split('\n').length < 1000,
        shown.isWellFormed(),
      ]).toEqual([true, true, true]);
  };
  fc.assert(fc.property(fc.array(run), check), { seed: 1, numRuns: 60 });
});

test('a run returns busy before the client gives up, whatever its timeout', async () => {
  const context = withServer();
  const { use } = await mcp(context, { flags: ['--max-wait', '4s'] });
  await (await context.client()).call('wait', { pane: '%0' });
  for (const timeout of [600_000, 0]) {
    expect(await use('run', { pane: '%0', command: 'sleep 600', timeout })).toMatchObject({ state: 'busy' });
    expect((await use('send', { pane: '%0', keys: ['Ctrl-c'] })).exitCode).toBe(130);
  }
});

test('a client that gives up sooner, or leaves, does not interrupt its command', async () => {
  const context = withServer();
  const service = await context.client();
  const { use, client } = await mcp(context);
  await use('run', { pane: '%0', command: 'mkfifo gate' });
  const { paneId: other } = await use('open');
  const started = (pane) => service.call('wait', { pane, until: 'text', pattern: '^started' });
  const command = 'echo started; cat gate';

  await expect(use('run', { pane: '%0', command, timeout: 600_000 }, { timeout: 5000 })).rejects.toThrow(
    /timed out/,
  );
  await use('run', { pane: other, command: 'echo through > gate' });
  expect(await use('wait', { pane: '%0' })).toMatchObject({ exitCode: 0, output: 'started\nthrough' });

  const left = use('run', { pane: other, command }).catch(() => 'left');
  await started(other);
  await client.close();
  expect(await left).toBe('left');
  expect((await service.call('wait', { pane: other, until: 'stable' })).state).toBe('busy');
});

test("each client has its own glance, and a run's result goes to its own client or by its id", async () => {
  const context = withServer();
  const [one, two] = await Promise.all([mcp(context), mcp(context)]);
  await one.use('run', { command: 'echo news' });
  for (const { use } of [one, two]) expect((await use('glance')).text).toContain('!! news');
  expect((await one.use('glance')).text).not.toContain('!!');

  const { runId } = await one.use('run', { command: 'read -p "Status? " n; (exit $n)' });
  expect(await two.use('send', { text: '7' })).not.toHaveProperty('exitCode');
  expect((await two.use('run', { command: 'echo second' })).output).toBe('second');
  expect(await one.use('wait')).toMatchObject({ runId, exitCode: 7 });
  expect((await two.use('read', { runId })).text).toBe('Status? 7');
});
