import { expect, onTestFinished, test } from 'vitest';
import { Connection } from '../../../src/control/connection/connection.ts';
import { blockCount } from '../../../src/control/protocol/block-count.ts';
import { Server } from '../../../src/control/server/server.ts';
import { unless } from '../../../src/control/workarounds/safe-commands.ts';
import { startServer, tmuxPath } from '../../support/server.ts';

const say = (word) => ['display-message', '-p', word];

test('a guarded command has a count only when it is alone, and so is its branch', () => {
  expect(blockCount([unless('%0', '0', [say('a')])])).toBe(2);
  expect(blockCount([unless('%0', '0', [say('a')]), say('b')])).toBeUndefined();
  expect(blockCount([unless('%0', '0', [say('a'), say('b')])])).toBeUndefined();
  expect(blockCount([unless('%0', '0', [['run-shell', 'true']])])).toBeUndefined();
});

test('guarded commands without a fence keep their own replies, however they end', async () => {
  const server = startServer({ config: 'set-hook -g after-send-keys "display-message -p hook"' });
  const located = await Server.locate({ socketPath: server.socketPath, tmuxPath });
  const connection = await Connection.open(located.openWire('$0', 'no-output'));
  onTestFinished(() => connection.close());

  const lines = [
    unless('%0', '0', [say('taken')]),
    unless('%0', '1', [say('taken')]),
    unless('%0', '0', [['send-keys', '-t', '%0', 'a']]),
    unless('%99', '0', [['send-keys', '-t', '%99', 'a']]),
    unless('%0', '0', [['send-keys', '-Y']]),
    say('last'),
  ];
  const replies = lines.map((line) => connection.request(line).then((blocks) => blocks.flat(), String));
  expect(await Promise.all(replies)).toEqual([
    ['taken'],
    ['panewire-declined'],
    [],
    expect.stringContaining("can't find pane"),
    expect.stringContaining('unknown flag'),
    ['last'],
  ]);
});
