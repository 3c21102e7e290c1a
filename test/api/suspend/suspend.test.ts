import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { connected, connectTo, nextEvent } from '../../support/connected.ts';
import { tempDir, tmuxPath } from '../../support/server.ts';
import { modeOf, setEnv, tempHome } from '../../support/storage.ts';

const SHELLS = { bash: undefined, zsh: ['zsh', '-f'], fish: ['fish', '--no-config'], dash: ['dash'] };
const AWKWARD = `s3cr3t 'a' "b" \\n $HOME é\nsecond line\n`;

async function setUp(options = {}) {
  const home = tempHome();
  const scratch = tempDir();
  setEnv('TMPDIR', scratch);
  const { server, tmux } = await connected({}, options);
  const warnings = [];
  const { suspensions } = tmux.on('warning', ({ message }) => warnings.push(message));
  const open = async (name, shell = undefined, more = {}) => {
    const pane = await tmux.spawn(shell, { name, session: 'main', cwd: server.dir, ...more });
    await pane.waitForIdle();
    return pane;
  };
  const files = () => readdirSync(join(home, 'suspended')).map((name) => join(home, 'suspended', name))[0];
  return { server, tmux, suspensions, open, files, scratch, warnings };
}

describe.each(Object.entries(SHELLS))('%s', (kind, shell) => {
  test('comes back with its name, directory, variables and scrollback', async () => {
    const { server, tmux, suspensions, open, scratch } = await setUp();
    const cwd = join(server.dir, "a b'c#{pid}");
    mkdirSync(cwd);
    const pane = await open('work', shell, { env: { SOURCE: AWKWARD, TO: cwd } });
    const drop = kind === 'fish' ? 'set -e' : 'unset';
    await pane.run(`cd "$TO"; export TOKEN="$SOURCE"; export PATH="/extra:$PATH"; ${drop} LANG; seq 100`);
    const path = (await pane.run('printenv PATH')).output;
    let printed = '';
    tmux.on('output', ({ data }) => (printed += Buffer.from(data)));

    const suspension = await suspensions.suspend(pane);
    expect(suspension).toMatchObject({ paneId: pane.id, name: 'work', cwd });
    expect(suspension.envNames).toContain('TOKEN');
    expect(tmux.pane(pane.id)).toBeUndefined();
    const saved = await suspensions.read('work');
    expect(saved).toContain('\n1\n2\n3\n');

    const restored = await suspensions.restore(pane.id);
    const history = await restored.history();
    expect(history.split('\n').slice(0, -1)).toEqual(saved.split('\n').slice(0, -1));
    expect(printed + JSON.stringify(suspension)).not.toContain('s3cr3t');
    expect(restored).toMatchObject({ cwd, command: kind, window: { name: 'work' } });
    await restored.run('printenv TOKEN >../token');
    expect(readFileSync(join(server.dir, 'token'), 'utf8')).toBe(`${AWKWARD}\n`);
    expect((await restored.run('printenv PATH')).output).toBe(path);
    expect((await restored.run('printenv LANG')).exitCode).toBe(1);
    expect(await suspensions.list()).toEqual([]);
    expect(server.run('list-buffers')).toBe('');
    expect(readdirSync(scratch).filter((name) => name.startsWith('panewire-'))).toEqual([]);
  });

  test('stays open with a half-typed line or a background job', async () => {
    const { tmux, suspensions, open } = await setUp();
    const pane = await open('work', shell);
    // The second looks like a prompt.
    for (const line of ['echo half', 'echo half > ']) {
      await pane.type(line);
      await pane.waitForText(line.trim());
      await expect(suspensions.suspend(pane)).rejects.toThrow(/half-typed/);
      await expect.poll(async () => (await pane.screen()).lines.at(-1)).toContain(line.trim());
      await pane.press('Ctrl-u');
      await pane.waitForIdle();
    }
    await pane.run('sleep 600 &');
    await expect(suspensions.suspend(pane)).rejects.toThrow(/jobs/);
    expect(tmux.pane(pane.id)).toBe(pane);
    await pane.run(kind === 'fish' ? 'kill $last_pid' : 'kill $!');
  });
});

test('start-up files do not undo what is restored, under a two-line prompt that ends in a word', async () => {
  const { server, suspensions, open } = await setUp();
  const rc = `PROMPT=$'%F{blue}%~%f\\n➜  here '; RPROMPT=right; export EDITOR=vi PAGER=less; cd /`;
  writeFileSync(join(server.dir, '.zshrc'), rc);
  const pane = await open('work', ['zsh'], { cols: 50, rows: 10 });
  await pane.run(`export EDITOR=ed; unset PAGER; cd ~; printf '\\033[31mred\\033[m\\n'`);
  await pane.type(`echo ${'long '.repeat(12)}`);
  await pane.waitForIdle();
  await expect(suspensions.suspend(pane)).rejects.toThrow(/half-typed/);
  await pane.press('Ctrl-u');

  await suspensions.suspend(pane);
  const restored = await suspensions.restore('work');
  expect(restored).toMatchObject({ cwd: server.dir, cols: 50, rows: 10 });
  expect(await restored.history({ ansi: true })).toContain('\x1b[31mred');
  expect((await restored.run('echo $EDITOR.$PAGER.')).output).toBe('ed..');
});

test.each([
  ['bash', '.bashrc', 'shopt -s histappend'],
  ['zsh', '.zshrc', 'SAVEHIST=99; setopt histignorespace incappendhistory'],
])("suspending and restoring add nothing to %s's history", async (shell, rc, settings) => {
  const { server, suspensions, open } = await setUp();
  writeFileSync(
    join(server.dir, rc),
    `PS1='$ '; HISTFILE=~/history; PROMPT_COMMAND='history -a'; ${settings}`,
  );
  const pane = await open('work', shell === 'zsh' ? ['zsh', '-d'] : [shell]);
  await pane.run('echo before');
  await suspensions.suspend(pane);
  const restored = await suspensions.restore('work');
  await restored.run('echo after');
  await restored.run('true', { hidden: true });
  expect(readFileSync(join(server.dir, 'history'), 'utf8')).toBe('echo before\necho after\n');
});

test('a shell without a line editor is told from one with a typed line', async () => {
  const { suspensions, open } = await setUp();
  const pane = await open('work', ['bash', '--norc', '--noediting']);
  await pane.type('echo half > ');
  await pane.waitForText('half');
  await expect(suspensions.suspend(pane)).rejects.toThrow(/half-typed/);
  await pane.press('Ctrl-u');
  expect(await suspensions.suspend(pane)).toMatchObject({ name: 'work' });
});

test('refuses a pane that is busy, waiting, not a shell, or a shell within another', async () => {
  const { suspensions, open } = await setUp();
  const refused = async (pane, why) =>
    expect(suspensions.suspend(pane)).rejects.toMatchObject({
      code: 'PANE_BUSY',
      message: expect.stringMatching(why),
    });
  const [busy, asking, nested] = await Promise.all([open('busy'), open('asking'), open('nested')]);
  await busy.submit('sleep 600');
  await asking.submit("read -p 'Proceed? '");
  await nested.submit('dash');
  await Promise.all([asking.waitForIdle(), nested.waitForIdle()]);
  await refused(busy, /busy/);
  await refused(asking, /Proceed/);
  await refused(nested, /inside another/);
  await refused(await open('python', ['python3', '-q']), /waiting|python/);
  expect(await suspensions.list()).toEqual([]);
});

test('old ids keep resolving across services and further suspensions, and racing restores share a pane', async () => {
  const { server, suspensions, open, files } = await setUp();
  const first = await open('work');
  await first.run('greet() { echo hello; }; export -f greet');
  await suspensions.suspend(first);
  for (const name of readdirSync(files())) expect(modeOf(join(files(), name))).toBe(0o600);

  const later = (await connectTo(server)).suspensions;
  const [second, ...others] = await Promise.all(
    [first.id, first.id.slice(1), 'work'].map((t) => later.restore(t)),
  );
  expect(others.map((pane) => pane === second)).toEqual([true, true]);
  await later.suspend(second);
  expect(await later.find(first.id)).toMatchObject({ paneId: second.id });
  const third = await later.restore(first.id);
  expect((await third.run('greet')).output).toBe('hello');
  for (const { id } of [first, second]) expect((await suspensions.resolve(id))?.id).toBe(third.id);
  expect(await suspensions.resolve('%99')).toBeUndefined();
});

test('after tmux restarts, the name and the key reach it and the id does not', async () => {
  const { server, tmux, suspensions, open } = await setUp();
  const pane = await open('work');
  await pane.run('export KEPT=yes');
  const { key } = await suspensions.suspend(pane);
  const back = nextEvent(tmux, 'reconnected');
  server.stop();
  await expect.poll(() => server.start(), { timeout: 30_000 }).toBe('');
  await back;

  expect(await suspensions.find(pane.id)).toBeUndefined();
  expect(await suspensions.find(key)).toMatchObject({ name: 'work', paneId: undefined });
  const restored = await suspensions.restore('work');
  expect((await restored.run('echo $KEPT')).output).toBe('yes');
  expect(await suspensions.resolve(key)).toBe(restored);
});

test('a split pane returns to its window, and a deleted directory gives way to its parent', async () => {
  const { server, suspensions, open } = await setUp({ via: ['env'], tmuxPath });
  const left = await open('work');
  const cwd = join(server.dir, 'gone');
  mkdirSync(cwd);
  const right = await left.split({ cwd });
  await right.waitForIdle();
  await suspensions.suspend(right);
  rmSync(cwd, { recursive: true });
  const restored = await suspensions.restore(right.id);
  expect(restored.window).toBe(left.window);
  expect(restored.cwd).toBe(server.dir);
});

test("its umask and panewire's pane options come back, and an unnamed window is named by tmux again", async () => {
  const { server, suspensions, open } = await setUp();
  const pane = await open(undefined);
  await pane.run('umask 027');
  server.run('set-option', '-p', '-t', pane.id, '@panewire-owner', 'a "b" #c');
  expect((await suspensions.suspend(pane)).options).toEqual({ '@panewire-owner': 'a "b" #c' });
  const restored = await suspensions.restore(pane.id);
  expect((await restored.run('umask')).output).toBe('0027');
  const format = '#{@panewire-owner} #{automatic-rename} #{window_name}';
  expect(server.run('display-message', '-p', '-t', restored.id, format)).toMatch(/^a "b" #c 1 (?!restoring)/);
});

test('a restore that was cut short after its last step is finished, and the shell is not there twice', async () => {
  const { server, tmux, suspensions, open, files } = await setUp();
  const { key } = await suspensions.suspend(await open('work'));
  const record = join(files(), `${key}.json`);
  const saved = readFileSync(record);
  const restored = await suspensions.restore(key);
  writeFileSync(record, saved);
  server.run('rename-window', '-t', restored.id, `restoring-${key}-${process.pid}-0`);

  expect(await suspensions.list()).toEqual([]);
  expect(tmux.panes.filter(({ window }) => window.name === 'work')).toEqual([restored]);
  expect(readdirSync(files())).toEqual([]);
});

test('two connections that restore one shell at once get one pane', async () => {
  const { server, suspensions, open } = await setUp();
  await suspensions.suspend(await open('work'));
  const other = (await connectTo(server)).suspensions;
  const [first, second] = await Promise.all([suspensions.restore('work'), other.restore('work')]);
  expect(first.id).toBe(second.id);
  expect(server.run('list-panes', '-a', '-F', '#{pane_id}').split('\n')).toEqual(['%0', first.id]);
});

test('damaged and newer files give warnings that quote nothing, and can be discarded around', async () => {
  const { suspensions, open, files, warnings } = await setUp();
  const { key } = await suspensions.suspend(await open('work'));
  writeFileSync(join(files(), 's00000001.json'), '{"variables": s3cr3t');
  writeFileSync(join(files(), 's00000002.json'), '{"version": 2}');
  expect(await suspensions.list()).toMatchObject([{ key }]);
  expect(warnings).toEqual([
    expect.stringMatching(/damaged: it is not JSON\./),
    expect.stringMatching(/format 2/),
  ]);
  await suspensions.discard('work');
  expect(existsSync(join(files(), `${key}.txt`))).toBe(false);
  await expect(suspensions.read('work')).rejects.toMatchObject({ code: 'NOT_FOUND' });
});

test('a quiet time takes idle shells only, and none that a person sees or has scrolled', async () => {
  const { server, tmux, suspensions, open } = await setUp();
  const kept = await Promise.all(['busy', 'asking', 'typed', 'seen', 'scrolled'].map((name) => open(name)));
  const [busy, asking, typed, seen, scrolled] = kept;
  await busy.submit('sleep 600');
  await asking.submit("read -p 'Proceed? '");
  await typed.type('echo half');
  await seen.focus();
  server.run('copy-mode', '-t', scrolled.id);
  const attach = `${tmuxPath} -S ${server.socketPath} attach -t main`;
  const person = spawn('script', ['-qc', attach, '/dev/null'], { env: { ...server.env, TERM: 'xterm' } });
  onTestFinished(() => void person.kill('SIGKILL'));
  person.stdout.resume();
  await expect.poll(() => tmux.session('main').attached, { timeout: 30_000 }).toBe(1);
  for (const pane of kept) await pane.waitForStable();
  const before = await Promise.all(kept.map((pane) => pane.history()));

  const taken = [];
  onTestFinished(suspensions.suspendWhenQuiet(300, ({ name, paneId }) => taken.push(name ?? paneId)));
  // This one falls quiet last, so every other has had its turn by the time that it goes.
  await open('idle');
  await expect.poll(() => taken, { timeout: 50_000 }).toContain('idle');
  expect(taken.sort()).toEqual(['%0', 'idle']);
  expect(await Promise.all(kept.map((pane) => pane.history()))).toEqual(before);
});
