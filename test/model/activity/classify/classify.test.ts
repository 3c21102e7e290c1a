import { expect, test } from 'vitest';
import { Observer } from '../../../../src/model/activity/settle/observer.ts';
import { jobOf, sampleOf } from '../support.ts';

const verdictOn = (lines, options) =>
  new Observer([], '').judge(sampleOf(lines, options), 0, new Date(0)).verdict;
const atFoot = (...lines) => [...Array(24 - lines.length).fill(''), ...lines];
const ssh = jobOf('ssh', 'listening', { sockets: true });
const alternate = { alternate: true };

test.each([
  ['psql', ['psql (15.4)', '', 'demo=# '], { bracketedPaste: true }, 'repl'],
  [
    'mc',
    [...atFoot('│ notes.md ││ src │', '└──────────┘└─────┘', 'Hint: use F9', 'me@far:~$ ', '').slice(0, -1)],
    alternate,
    'screen',
  ],
  ['vim', ['one', ...Array(22).fill('~'), '"f" 1L, 4B'], alternate, 'editor'],
  ['mcedit', atFoot('one', ' 1Help    2Save    3Mark   10Quit'), alternate, 'editor'],
  ['less', atFoot('one', ':'), alternate, 'pager'],
])('%s inside ssh is waiting', (_name, lines, modes, waitingIn) => {
  expect(verdictOn(lines, { job: ssh, modes })).toMatchObject({ state: 'waiting', waitingIn });
});

test.each([
  ['watch', ['Every 2.0s: date', '', 'Sun Dec 20'], alternate],
  ['less', atFoot('one', 'Waiting for data... (interrupt to abort)'), alternate],
  ['whiptail', ['┌──────────────┐', '│ Copying      │', '│      30%     │', '└──────────────┘'], alternate],
  ['node', ['  A banner', '', '  .  Initializing...', ''], alternate],
  ['update', ['$ ./update', 'Checking for updates: '], {}],
])('with no probe, %s showing %j is busy', (command, lines, modes) => {
  expect(verdictOn(lines, { command, modes }).state).toBe('busy');
});

test.each([
  [
    'jest',
    [
      'Ran all test suites.',
      '',
      'Watch Usage',
      ' › Press q to quit watch mode.',
      ' › Press Enter to trigger a test run.',
      '',
    ],
    {},
  ],
  [
    'vitest',
    [' PASS  Waiting for file changes...', '       press h to show help, press q to quit', ''],
    { timeoutMs: 5000 },
  ],
])('%s at rest is a watcher, and so busy', (_name, lines, wait) => {
  for (const job of [jobOf('node', 'listening', wait), ssh, undefined])
    expect(verdictOn(lines, { command: 'node', job }).state).toBe('busy');
});

test("Tcl's prompt is a REPL's, although a shell's may look the same", () => {
  expect(verdictOn(['% '], { job: jobOf('tclsh', 'reading') }).waitingIn).toBe('repl');
});

test('by ps, a question is work while the processor time grows', () => {
  const observer = new Observer([], '');
  const stateAt = (at, cpuMs) =>
    observer.judge(sampleOf(['Result: '], { job: jobOf('node', 'unknown', { cpuMs }) }), at, new Date(0))
      .verdict.state;
  expect([stateAt(0, 900), stateAt(500, 1300), stateAt(1000, 1310)]).toEqual(['waiting', 'busy', 'waiting']);
});

test('a key is a password where the program edits the line, but not where the terminal echoes it', () => {
  const kindWith = (lineMode) =>
    verdictOn(['API key: '], { job: jobOf('node', 'reading'), lineMode }).question.kind;
  expect(kindWith({ canonical: false, echo: false })).toBe('password');
  expect(kindWith({ canonical: true, echo: true })).toBe('text');
});

test.each([
  [['Please input your guess.', ''], 'Please input your guess.'],
  [['Publish? [y/N]', 'first log line', 'second', ''], 'Publish? [y/N]'],
  [['Publish? [y/N] y', 'published', ''], undefined],
  [['Type CONTROL-C to exit', ''], undefined],
])('by the screen alone, %j asks %s', (lines, text) => {
  expect(verdictOn(lines, { command: 'guess' }).question?.text).toBe(text);
});

test('beyond ssh, the wrapped echo of a command is not the question that it quotes', () => {
  const observer = new Observer([], '');
  for (const at of [0, 500])
    observer.settle(observer.judge(sampleOf(['far$ '], { job: ssh }), at, new Date(0)));
  const echoed = sampleOf(['far$ sleep 9; read -p', " 'Sure? [y/N] '", ''], { job: ssh });
  echoed.screen.wrapped[1] = true;
  expect(observer.judge(echoed, 600, new Date(0)).verdict.state).toBe('busy');
});
