import { execFile, execFileSync } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';
import { jobsFromPs, PS_COMMAND } from '../../../src/api/host/probe/ps.ts';
import { terminalProbe } from '../../../src/api/host/probe/terminal.ts';
import { program, restingPane } from './panes.ts';

const inquirer = `node '${program('inquirer-form.mjs')}'`;
const clack = `node '${program('clack-form.mjs')}'`;

/** A shell's pane at rest again after `line`, with its choices written short: `*` marks the selected one. */
async function answerTo(line, options = {}) {
  const resting = await restingPane(undefined, options);
  await resting.pane.submit(line);
  const activity = await resting.pane.waitForIdle();
  const choices = activity.choices?.map(({ label, selected }) => (selected ? '*' : '') + label).join('|');
  return { ...resting, activity: { ...activity, choices } };
}

describe.each([
  ['with the probe', {}],
  ['with no probe', { probe: false }],
])('%s', (_name, options) => {
  test.each([
    [`${inquirer} select`, 'Pick a fruit', 'menu', '*Apple|Pear|Plum'],
    [`${inquirer} rawlist`, 'Pick a fruit', 'menu', 'Apple|Pear|Plum'],
    [`${inquirer} password`, 'API key', 'password', undefined],
    [`${clack} confirm`, 'Install now', 'yes-no', '*Yes|No'],
    [`dialog --yesno 'Format the disk?' 8 40`, 'Format the disk?', 'yes-no', '*Yes|No'],
    [`dialog --default-item 2 --menu Fruit 12 40 3 1 Apple 2 Pear`, 'Fruit', 'menu', 'Apple|*Pear'],
    [`whiptail --defaultno --yesno 'Format the disk?' 8 40`, 'Format the disk?', 'yes-no', 'Yes|*No'],
    [`whiptail --inputbox 'Your name' 8 40`, 'Your name', 'text', undefined],
    [`echo Fruit?; select x in Apple 'Big pear'; do :; done`, 'Fruit?', 'menu', 'Apple|Big pear'],
    [
      'git init -q; echo a >f; git add f; git add -i',
      'What now>',
      'menu',
      'status|update|revert|add untracked|patch|diff|quit|help',
    ],
  ])('%s asks %s', async (line, prompt, promptKind, choices) => {
    const { activity } = await answerTo(line, options);
    expect(activity).toMatchObject({ state: 'waiting', waitingIn: 'question', prompt, promptKind, choices });
  });

  test.each([
    ['python3 -q', 'repl'],
    ['bc -q', 'repl'],
    ['vim -u NONE', 'editor'],
    ['seq 99 | less', 'pager'],
  ])('%s is waiting in a %s', async (line, waitingIn) => {
    expect((await answerTo(line, options)).activity).toMatchObject({ state: 'waiting', waitingIn });
  });

  test('a countdown is one question for as long as it runs', async () => {
    const loop = String.raw`for i in {300..1}; do printf '\rStarting in %d seconds, press any key to cancel ' $i; read -t 0.3 -n 1 && break; done`;
    const { pane, activity, states } = await answerTo(loop, options);
    expect(activity).toMatchObject({
      state: 'waiting',
      prompt: expect.stringMatching(/^Starting in \d+ seconds/),
    });
    const now = Number(/\d+/.exec(activity.prompt)[0]);
    await pane.waitForText(`Starting in ${now - 5} seconds`);
    expect(states).toEqual(['busy', 'waiting']);
  });

  test('a background job that prints over the prompt leaves the shell idle', async () => {
    const { pane } = await answerTo('(sleep .5; echo up) &', options);
    await pane.waitForText(/up$/m);
    expect((await pane.waitForIdle()).state).toBe('idle');
  });
});

test('a question that a program outside the job asks is seen', async () => {
  const { activity, server } = await answerTo('echo a >f; GPG_TTY=$(tty) gpg -c f');
  onTestFinished(() => void execFileSync('gpgconf', ['--kill', 'gpg-agent'], { env: server.env }));
  expect(activity).toMatchObject({ state: 'waiting', promptKind: 'password', prompt: 'Enter passphrase' });
});

test.each([
  [
    `node -e 'net.createServer().listen(0, "127.0.0.1"); readline.createInterface(process.stdin, process.stdout).question("Migrate now? (y/n) ", () => {}); console.log("listening")'`,
    'Migrate now? (y/n)',
  ],
  [`echo 'Publish? [y/N]'; echo first log line; echo second; read`, 'Publish? [y/N]'],
  ['echo Guess a number.; read x', 'Guess a number.'],
  ['cat', undefined],
])('the question of %s is %s', async (line, prompt) => {
  const { activity } = await answerTo(line);
  expect([activity.state, activity.prompt]).toEqual(['waiting', prompt]);
});

test('a question stays open under a heartbeat log, until it is answered', async () => {
  const beat =
    'import itertools as i, time; time.sleep(1); [(print("beat", n), time.sleep(.05)) for n in i.count()]';
  const { pane, states } = await answerTo(
    `python3 -c 'import threading as t; t.Thread(target=exec, args=("""${beat}""", {}), daemon=True).start(); input("Name: "); input("Age: ")'`,
  );
  await pane.waitForText(/beat [4-9]\d/);
  expect(await pane.waitForIdle()).toMatchObject({ state: 'waiting', prompt: 'Name:' });
  expect(states).toEqual(['busy', 'waiting']);
  await pane.send('Ann{Enter}');
  expect((await pane.waitForIdle()).prompt).not.toBe('Name:');
});

test('a question that was answered is not taken for the next read', async () => {
  const { pane } = await answerTo(`read -p 'Publish? [y/N] '; cat`);
  await pane.press('Enter');
  expect(await pane.waitForIdle()).not.toHaveProperty('prompt');
});

test('an instruction is the prompt each time it is printed, and the echo of an answer never is', async () => {
  const { pane } = await answerTo('for i in 1 2; do echo Guess a number.; read x; done; read x');
  await pane.submit('seven');
  expect((await pane.waitForIdle()).prompt).toBe('Guess a number.');
  await pane.submit('eight');
  expect(await pane.waitForIdle()).not.toHaveProperty('prompt');
});

describe('by ps alone', () => {
  const run = async (script) => (await promisify(execFile)('sh', ['-c', script])).stdout;
  const foreground = async ({ pid }) => jobsFromPs(await run(PS_COMMAND), [pid])[0];
  const options = { probe: { ...terminalProbe(run), foreground } };

  test('a wait goes on while the line that was sent lies unread', async () => {
    const late = String.raw`$| = 1; print "Go? "; $in = "\1"; select $in, undef, undef, undef; sleep 1; getc; print "\r\nMore? "; getc`;
    const { pane } = await answerTo(`stty -icanon -echo; perl -e '${late}'`, options);
    await pane.press('Enter');
    expect((await pane.waitForIdle()).prompt).toBe('More?');
  });

  test('a sleep shows that a line which ends in a colon asks nothing', async () => {
    const { pane, activity } = await answerTo(`printf 'Updates: '; sleep 2.5; echo none`, options);
    expect(activity.state).toBe('idle');
    expect((await pane.screen()).text).toContain('Updates: none');
  });

  test.each([`python3 -c 'input("Your name ")'`, 'echo a | xargs -p echo', 'bc -q'])(
    '%s is waiting',
    async (line) => {
      expect((await answerTo(line, options)).activity.state).toBe('waiting');
    },
  );
});

test('an idle shell has the status that its marks told', async () => {
  const { pane } = await restingPane([
    'env',
    String.raw`PS1=\[\e]133;D;$?\a\e]133;A\a\]$ `,
    'bash',
    '--norc',
  ]);
  await pane.submit('(exit 7)');
  expect(await pane.waitForIdle()).toMatchObject({ state: 'idle', exitCode: 7 });
});

test("an idle shell has a run's status, until a command whose status is not known", async () => {
  const { pane } = await restingPane();
  await pane.run('(exit 7)');
  expect(await pane.waitForIdle()).toMatchObject({ state: 'idle', exitCode: 7 });
  await pane.submit('true');
  expect(await pane.waitForIdle()).not.toHaveProperty('exitCode');
});
