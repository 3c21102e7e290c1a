import { EventEmitter } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { Board } from '../../src/dashboard/board.ts';
import { Viewer } from '../../src/dashboard/viewer.ts';
import { startServer } from '../support/server.ts';
import { eventually, hostOf } from './support.ts';

/** A socket whose buffer the test fills, as filling the kernel's would take megabytes. */
class StallingSocket extends EventEmitter {
  OPEN = 1;
  readyState = 1;
  bufferedAmount = 0;
  sent = [];
  written = () => {};

  send(text, written) {
    this.sent.push(JSON.parse(text));
    this.written = written;
  }
}

test('a full socket is sent nothing, and then one update and one frame with all that it missed', async () => {
  const server = startServer();
  const board = new Board([hostOf(server)], false);
  const socket = new StallingSocket();
  onTestFinished(() => {
    socket.emit('close');
    return board.close();
  });
  new Viewer(socket, board, false);
  await eventually(() => board.panes[0]?.view().state).toBe('idle');
  const [tracked] = board.panes;

  socket.bufferedAmount = 2 ** 20;
  socket.sent = [];
  socket.emit('message', JSON.stringify({ type: 'show', keys: [tracked.key] }));
  server.run('rename-window', 'renamed');
  server.run('send-keys', `seq 1000; read -p 'More? '`, 'Enter');
  await eventually(() => tracked.view().state).toBe('waiting');
  expect(socket.sent).toEqual([]);

  socket.bufferedAmount = 0;
  socket.written();
  await nextTurn();
  expect(socket.sent).toMatchObject([
    {
      type: 'update',
      hosts: [{ sessions: [{ windows: [{ name: 'renamed' }] }] }],
      panes: [{ state: 'waiting' }],
    },
    { type: 'frame', data: expect.stringContaining('More?') },
  ]);
});
