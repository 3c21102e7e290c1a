import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { onHostOf } from '../../src/cli/far-side.ts';
import { fakeTab } from '../dashboard/support.ts';
import { mcp } from '../mcp/support.ts';
import { CAN_UNSHARE, container } from './container.ts';
import { atTerminal, withoutServer } from './support.ts';

test.runIf(CAN_UNSHARE)(
  '--via and --tmux reach a container from the command line, MCP and the dashboard',
  async () => {
    const { flags, inside } = await container();
    const context = withoutServer();
    const { ok, json, start } = context;
    const there = { flags, env: { LOCAL_ONLY: 'here' } };

    const pane = await json(
      'new',
      '--name',
      'boxed',
      '--cwd',
      inside,
      '--',
      'touch made; echo "in the box"; cat',
      there,
    );
    expect(pane.error).toBeUndefined();
    expect(pane.hints[0]).toMatch(/^panewire --via 'nsenter .*' --tmux \S+ -S \S+ wait/);
    await ok('wait', 'boxed', '--text', 'in the box', there);
    expect(await ok('run', '--stdin', '--', `ls ${inside}/made; sort`, { ...there, input: 'b\na\n' })).toBe(
      `${inside}/made\na\nb`,
    );
    expect(existsSync(`${inside}/made`)).toBe(false);

    const { use } = await mcp(context, { server: flags });
    expect(await use('run', { command: `ls ${inside}/made` })).toMatchObject({ exitCode: 0 });

    const serving = start('dashboard', '--json', there);
    const tab = await fakeTab(JSON.parse((await serving.lines().next()).value).url);
    await tab.pane(pane.id, 'waiting');

    await (await atTerminal(context, ['attach', 'boxed'], flags)).shows('in the box');
  },
);

test('a container runtime is asked for a terminal only to attach', () => {
  const words = (options) => onHostOf({ via: 'sudo -i docker exec -i box' }, ['tmux'], options).join(' ');
  expect([words({}), words({ terminal: true })]).toEqual([
    'sudo -i docker exec -i box tmux',
    'sudo -i docker exec -i -t box tmux',
  ]);
});
