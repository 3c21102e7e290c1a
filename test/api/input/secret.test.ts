import { expect, test } from 'vitest';
import { connected } from '../../support/connected.ts';
import { startRecorder } from '../../support/recorder.ts';

test('secret input arrives exactly, and is in none of the commands that tmux logs', async () => {
  const { server, tmux } = await connected();
  const { pane, finish } = await startRecorder(tmux, { preamble: '\x1b[?2004h' });
  await pane.type('open-text');
  await pane.type('hunter1 é\0', { secret: true });
  await pane.paste('hunter2\n', { secret: true });
  await pane.submit('hunter3', { secret: true });
  expect(`${await finish()}`).toBe('open-texthunter1 é\0\x1b[200~hunter2\n\x1b[201~hunter3\r');
  const logged = server.run('show-messages');
  expect(logged).toContain('open-text');
  expect(logged).not.toMatch(/hunter|68 75 6e/);
  expect(server.run('list-buffers')).toBe('');
});

test.each(['submit', 'send'])(
  'an answer to a password question is secret, from the moment it shows (%s)',
  async (route) => {
    const { server, tmux } = await connected();
    const pane = await tmux.spawn(['bash', '-c', 'read -s -p "Password: " x; echo "got ${#x}"; read x']);
    await pane.waitForText('Password:');
    await pane[route](route === 'send' ? 'hunter2{Enter}' : 'hunter2');
    await pane.waitForText('got 7');
    expect(server.run('show-messages')).not.toContain('hunter');
  },
);
