import { expect, test } from 'vitest';
import { connected, nextEvent } from '../../support/connected.ts';
import { tempHome } from '../../support/storage.ts';

test('a misspelt option gives a warning that names it, in every kind of call', async () => {
  tempHome();
  const { tmux } = await connected({}, { readonly: true });
  expect((await nextEvent(tmux, 'warning')).message).toMatch(/^connect .*"readonly".*readOnly/);
  const warnings = [];
  tmux.on('warning', ({ message }) => warnings.push(message));
  const pane = tmux.pane('%0');
  const calls = {
    submit: (options) => pane.submit('', options),
    type: (options) => pane.type(' ', options),
    press: (options) => pane.press('Enter', options),
    history: (options) => pane.history(options),
    split: (options) => pane.split(options),
    spawn: (options) => tmux.spawn('true', options),
    events: (options) => tmux.events({ ...options, types: ['warning'] }).return(),
    'jobs.start': (options) => tmux.jobs.start('true', options).then((job) => job.wait()),
    'job.log': async (options) => (await tmux.jobs.list())[0].log(options),
  };
  for (const [name, call] of Object.entries(calls)) {
    await call({ secert: true });
    expect(warnings.splice(0)).toEqual([expect.stringMatching(`^${name} .*"secert". Its options are`)]);
  }
  await pane.history(3);
  expect(warnings).toEqual([expect.stringMatching(/^history ignores 3: .*\{ lines/)]);
});

test('a command from a Windows file runs as a clean one does, and the words of an array stay literal', async () => {
  tempHome();
  const { tmux } = await connected();
  const script = '\ufeffcd /\r\npwd\r\n';
  const ended = async (pane) => (await pane.waitForText(/^\/$/m)).lines[0];
  const [run, exec, job, spawn, literal] = await Promise.all([
    tmux.pane('%0').run(script),
    tmux.exec(script),
    tmux.jobs.start(script).then(async (started) => (await started.wait()).log()),
    tmux.spawn(`${script}cat\r`).then(ended),
    tmux.exec(['sh', '-c', 'printf %s "$0" | wc -c', 'a\r\n']),
  ]);
  expect([run.output, exec.output, job, spawn, literal.output.trim()]).toEqual(['/', '/', '/', '/', '3']);
});

test('an abort keeps a job from starting', async () => {
  tempHome();
  const { tmux } = await connected();
  await expect(tmux.jobs.start('true', { signal: AbortSignal.abort('no') })).rejects.toBe('no');
  expect(await tmux.jobs.list()).toEqual([]);
});
