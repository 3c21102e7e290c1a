import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { connected } from '../../support/connected.ts';
import { tmuxVersion } from '../../support/server.ts';

const keepsDeadPanes = !tmuxVersion.startsWith('3.2');

test('a command that prints and exits at once loses nothing, 50 times', async () => {
  const { tmux } = await connected({}, { session: 'main' });
  for (let round = 0; round < 10; round++) {
    const results = await Promise.all(Array.from({ length: 5 }, () => tmux.exec('echo boom; exit 3')));
    for (const result of results)
      expect(result).toMatchObject({ output: 'boom', exitCode: 3, truncated: false });
  }
});

test('the window closes on success, and stays on failure', async () => {
  const { tmux } = await connected();
  const good = await tmux.exec('seq 100000');
  expect(good.output).toBe(Array.from({ length: 100_000 }, (_, index) => index + 1).join('\n'));
  expect(tmux.pane(good.paneId)).toBeUndefined();
  const bad = await tmux.exec('echo why; false');
  expect(bad.exitCode).toBe(1);
  if (keepsDeadPanes) expect((await tmux.pane(bad.paneId).screen()).text).toContain('why');
});

test.runIf(keepsDeadPanes)(
  'parallel commands that empty their session leave the server running',
  async () => {
    const { tmux, server } = await connected();
    const pid = server.run('display-message', '-p', '#{pid}');
    for (let round = 0; round < 3; round++) {
      const results = await Promise.all(['a', 'b', 'c', 'd'].map((word) => tmux.exec(['echo', word])));
      expect(results.map(({ output }) => output)).toEqual(['a', 'b', 'c', 'd']);
      expect(tmux.panes).toHaveLength(1);
    }
    expect(server.run('display-message', '-p', '#{pid}')).toBe(pid);
  },
);

test('an array is literal, and takes a directory and variables', async () => {
  const { tmux } = await connected();
  const script = 'printf "%s|%s|%s" "$PWD" "$WORD" "$0"';
  const { output } = await tmux.exec(['sh', '-c', script, '$HOME; *'], { cwd: '/usr', env: { WORD: 'é' } });
  expect(output).toBe('/usr|é|$HOME; *');
});

test('a question can be answered, and Ctrl-C gives 130', async () => {
  const { tmux } = await connected();
  let id = '';
  let live = '';
  const result = await tmux.exec(
    ['sh', '-c', 'printf "Name? "; read name; echo "hi $name"; exec sleep 600'],
    {
      onStart: (paneId) => {
        id = paneId;
      },
      onOutput: (text) => {
        live += text;
        if (live.endsWith('Name? ')) void tmux.pane(id).submit('Ada');
        if (live.endsWith('hi Ada\n')) void tmux.pane(id).press('Ctrl-c');
      },
    },
  );
  expect(result).toMatchObject({ output: 'Name? Ada\nhi Ada\n^C', exitCode: 130 });
});

test('a timeout leaves the command running, and an abort kills it', async () => {
  const { tmux } = await connected();
  const ids = [];
  const stop = new AbortController();
  const onStart = (id) => ids.push(id);
  await expect(tmux.exec('sleep 600', { timeout: 1, onStart })).rejects.toMatchObject({ code: 'TIMEOUT' });
  const onOutput = () => stop.abort('enough');
  await expect(tmux.exec('echo up; sleep 600', { signal: stop.signal, onStart, onOutput })).rejects.toBe(
    'enough',
  );
  expect(ids.map((id) => tmux.pane(id) !== undefined)).toEqual([true, false]);
});

test('a pane that someone kills is reported as gone', async () => {
  const { tmux, server } = await connected();
  let id = '';
  const running = tmux.exec('echo up; sleep 600', {
    onStart: (paneId) => {
      id = paneId;
    },
    onOutput: () => server.run('kill-pane', '-t', id),
  });
  await expect(running).rejects.toMatchObject({ code: 'PANE_GONE' });
});

test('a command too long for one argument is refused, and opens no window', async () => {
  const { tmux } = await connected();
  await expect(tmux.exec(`echo ${'x'.repeat(200_000)}`)).rejects.toMatchObject({ code: 'LIMIT' });
  expect(tmux.panes).toHaveLength(1);
  expect((await tmux.exec(`echo ${'x'.repeat(100_000)}`)).output).toHaveLength(100_000);
});

test('a timeout and an abort hold while tmux does not answer, and the command never starts', async () => {
  const { tmux, server } = await connected({}, { session: 'main' });
  const pid = Number(server.run('display-message', '-p', '#{pid}'));
  process.kill(pid, 'SIGSTOP');
  onTestFinished(() => process.kill(pid, 'SIGCONT'));
  const stop = new AbortController();
  const options = { cwd: server.dir, timeout: 1 };
  const aborted = tmux.exec('touch ran', { ...options, timeout: 0, signal: stop.signal });
  await expect(tmux.exec('touch ran', options)).rejects.toMatchObject({ code: 'TIMEOUT', sent: false });
  stop.abort('enough');
  await expect(aborted).rejects.toBe('enough');
  process.kill(pid, 'SIGCONT');
  await tmux.exec('true');
  expect(existsSync(join(server.dir, 'ran'))).toBe(false);
});
