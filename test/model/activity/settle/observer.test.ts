import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileRules } from '../../../../src/model/activity/rules/index.ts';
import { Observer } from '../../../../src/model/activity/settle/observer.ts';
import { jobOf, sampleOf } from '../support.ts';

const NOON = Date.UTC(2025, 0, 1, 12);
const editing = { bracketedPaste: true };

/** An observer on a clock of the test's own. */
function observed() {
  const observer = new Observer(compileRules(), '');
  const pane = {
    observer,
    now: 0,
    states: [],
    last: undefined,
    settled: false,
    input: (text) => observer.noteInput(Buffer.from(text), pane.now, { alternate: false }),
    output: (text) => observer.noteOutput(Buffer.from(text), pane.now),
    sample(afterMs, lines, options) {
      pane.now += afterMs;
      const finding = observer.judge(sampleOf(lines, options), pane.now, new Date(NOON + pane.now));
      const { verdicts, recheckMs } = observer.settle(finding);
      for (const { state } of verdicts) if (state !== pane.states.at(-1)) pane.states.push(state);
      pane.last = verdicts.at(-1) ?? pane.last;
      pane.settled = recheckMs === undefined;
    },
    /** Output after `afterMs`, and a sample just after it. */
    draw(afterMs, lines, options) {
      pane.now += afterMs;
      pane.output('x');
      pane.sample(2, lines, options);
    },
  };
  return pane;
}

const bash = (bytesRead = 0) => ({ job: jobOf('bash', 'listening', { bytesRead }), modes: editing });
const listener = { job: jobOf('node', 'listening', { timeoutMs: 60_000 }) };

test('a shell that has not read its line yet is not settled, however it looks', () => {
  const pane = observed();
  pane.sample(0, ['$ '], bash());
  pane.input('make\r');
  pane.output('make\r\n');
  pane.sample(1000, ['$ make'], bash(4));
  expect(pane.settled).toBe(false);
  pane.sample(1, ['$ make', '$ '], bash(5));
  expect(pane).toMatchObject({ settled: true, states: ['idle', 'busy', 'idle'] });
});

test('a shell that has read its line is not settled on a screen that is late', () => {
  const pane = observed();
  pane.sample(0, ['$ '], bash());
  pane.input('pwd\r');
  pane.sample(500, ['$ pwd'], bash(4));
  expect(pane.settled).toBe(false);
});

test('a command line on a screen that is late is not remembered as a question', () => {
  const pane = observed();
  const line = "echo 'Publish? [y/N]'; echo first log line; echo second; read";
  const reading = {
    job: jobOf('bash', 'reading', { bytesRead: line.length + 1, read: { fd: 0, size: 4096 } }),
  };
  pane.sample(0, ['$ '], bash());
  pane.input(`${line}\r`);
  pane.draw(5, [`$ ${line}`], reading);
  pane.output('\r\n');
  const lines = [`$ ${line}`, 'Publish? [y/N]', 'first log line', 'second', ''];
  pane.sample(5, lines, reading);
  pane.sample(500, lines, reading);
  expect(pane.last).toMatchObject({ state: 'waiting', question: { text: 'Publish? [y/N]' } });
});

test('a shell that is back is not settled until its prompt is on the screen', () => {
  const pane = observed();
  pane.sample(0, ['$ '], bash());
  pane.draw(5, ['$ make', ''], { job: jobOf('make', 'none', { pid: 200 }) });
  pane.draw(5, ['$ make', 'half of the outp'], { job: bash().job });
  expect(pane.states).toEqual(['idle', 'busy']);
  pane.draw(5, ['$ make', 'half of the output', '$ '], bash());
  expect(pane.last).toMatchObject({ state: 'idle', shell: { name: 'bash', pid: 100 } });
});

test('a shell caught echoing a key is not at work, but one that stays away is', () => {
  const pane = observed();
  const running = { job: jobOf('bash', 'none', { running: true }) };
  pane.sample(0, ['$ '], bash());
  pane.draw(50, ['$ a'], running);
  pane.sample(100, ['$ a'], bash(1));
  expect(pane.states).toEqual(['idle']);
  pane.draw(50, ['$ a', ''], running);
  pane.sample(200, ['$ a', ''], running);
  expect(pane.states).toEqual(['idle', 'busy']);
});

test.each([
  ['the time of day', (second) => `12:00:0${second}`, ['waiting']],
  ['an elapsed time', (second) => `00:07:0${second}`, ['waiting', 'busy']],
  ['a spinner', (second) => `${'-\\|/'[second % 4]} busy`, ['waiting', 'busy']],
  ['a lone change', (second) => `${Math.min(second, 1)} new messages`, ['waiting']],
])('%s above a prompt', (_name, status, states) => {
  const pane = observed();
  pane.sample(0, ['ready', '> '], listener);
  pane.sample(2000, ['ready', '> '], listener);
  for (let second = 0; second < 6; second++) pane.draw(998, [status(second), '> '], listener);
  expect(pane.states).toEqual(states);
});

test('a progress report is work until it is withdrawn', () => {
  const pane = observed();
  pane.observer.memory.noteSignal({ type: 'progress', active: true }, pane.now);
  pane.sample(0, ['> '], listener);
  expect(pane.last).toMatchObject({ state: 'busy', evidence: 'mark' });
  pane.observer.memory.noteSignal({ type: 'progress', active: false }, pane.now);
  pane.sample(1, ['> '], listener);
  pane.sample(200, ['> '], listener);
  expect(pane.states).toEqual(['busy', 'waiting']);
});

test('a title that overtakes a sample belongs to the next program, and ends with it', () => {
  const pane = observed();
  const job = (pid) => ({ job: jobOf('node', 'none', { pid }) });
  pane.observer.memory.noteSignal({ type: 'title', title: '⠂ Claude Code' }, 1);
  pane.sample(0, [''], job(1));
  pane.sample(5, [''], job(2));
  expect(pane.last).toMatchObject({ evidence: 'rule', program: 'claude' });
  pane.sample(5, [''], job(3));
  expect(pane.last).toMatchObject({ evidence: 'process', program: undefined });
});

test('a prompt mark does not outlive its prompt', () => {
  const pane = observed();
  pane.observer.memory.noteSignal({ type: 'mark', mark: 'prompt' }, pane.now);
  pane.sample(0, ['$ '], bash());
  expect(pane.last.evidence).toBe('mark');
  pane.draw(5, ['$ sleep 9', ''], { job: jobOf('sleep', 'none', { pid: 200 }) });
  expect(pane.last).toMatchObject({ state: 'busy', evidence: 'process' });
});

test('silence ends in idle only where nothing better is known, and never during a run', () => {
  const [quiet, running] = [observed(), observed()];
  running.observer.startRun();
  for (const pane of [quiet, running])
    for (const ms of [0, 5000]) pane.sample(ms, ['hello', ''], { command: 'ssh' });
  expect(quiet.last).toMatchObject({ state: 'idle', evidence: 'silence' });
  expect(running.last).toMatchObject({ state: 'busy', evidence: 'mark' });
});

test('beyond ssh, a command is busy until the prompt comes back', () => {
  const pane = observed();
  const ssh = { job: jobOf('ssh', 'listening', { sockets: true }) };
  for (const ms of [0, 200]) pane.sample(ms, ['me@far:~$ '], ssh);
  pane.draw(5, ['me@far:~$ sleep 60', ''], ssh);
  for (const ms of [200, 30_000]) pane.sample(ms, ['me@far:~$ sleep 60', ''], ssh);
  expect(pane.states).toEqual(['idle', 'busy']);
  pane.draw(5, ['me@far:~$ sleep 60', 'me@far:~$ '], ssh);
  pane.sample(200, ['me@far:~$ sleep 60', 'me@far:~$ '], ssh);
  expect(pane.last).toMatchObject({ state: 'idle', evidence: 'output' });
});

const anyLines = fc.array(
  fc.oneof(fc.string(), fc.constantFrom('$ ', '> ', 'Password: ', 'Sure? [y/N] ', '❯ 1. Yes', '')),
  { minLength: 1, maxLength: 6 },
);

test('no text makes a job that takes no input anything but busy', () => {
  const staysBusy = (lines) => {
    const pane = observed();
    for (const ms of [0, 60_000]) pane.sample(ms, lines, { job: jobOf('sleep', 'none') });
    expect(pane.states).toEqual(['busy']);
  };
  fc.assert(fc.property(anyLines, staysBusy), { seed: 3, numRuns: 200 });
});

test('whatever it shows, a pane that has stopped changing settles', () => {
  const jobs = fc.constantFrom(
    undefined,
    bash().job,
    listener.job,
    jobOf('cat', 'reading'),
    jobOf('su', 'unknown'),
  );
  const settles = (before, after, job, input) => {
    const pane = observed();
    pane.sample(0, before, { job });
    pane.input(input);
    pane.draw(1, after, { job });
    for (const ms of [4000, 4000]) pane.sample(ms, after, { job });
    expect(pane.settled).toBe(true);
  };
  fc.assert(fc.property(anyLines, anyLines, jobs, fc.constantFrom('a', 'a\r', '\x03'), settles), {
    seed: 3,
    numRuns: 300,
  });
});

test('an agent that is caught between two waits is still awaited on its message', () => {
  const pane = observed();
  const box = ['─'.repeat(40), '❯ ', '─'.repeat(40)];
  const agent = (terminal) => ({
    job: jobOf('node', terminal),
    screen: { ...sampleOf(box).screen, cursor: { x: 2, y: 1 } },
  });
  for (const ms of [0, 1000]) pane.sample(ms, box, agent('listening'));
  pane.input('hello\r');
  pane.draw(5, box, agent('none'));
  for (const ms of [200, 30_000]) pane.sample(ms, box, agent('listening'));
  expect(pane).toMatchObject({ settled: false, states: ['idle', 'busy'] });
});

test('a menu that has not changed since Enter is not asked again, until the program has had time to react', () => {
  const pane = observed();
  const menu = ['Trust this folder?', '❯ Yes', '  No'];
  const options = { ...listener, modes: { cursorVisible: false } };
  for (const ms of [0, 1000]) pane.sample(ms, menu, options);
  pane.input('\r');
  pane.sample(3500, menu, options);
  expect(pane.settled).toBe(false);
  pane.sample(2000, menu, options);
  expect(pane).toMatchObject({ settled: true, states: ['waiting', 'busy', 'waiting'] });
});

/** An agent's input box under this status line, as the arguments of `sample` and `draw`. */
function box(status) {
  const rule = '─'.repeat(40);
  const lines = [status, rule, '❯ ', rule];
  return [lines, { ...listener, screen: { ...sampleOf(lines).screen, cursor: { x: 2, y: 2 } } }];
}

test('a report of busy outlasts a gap in the status line, but not its end', () => {
  const pane = observed();
  pane.sample(0, ...box('✻ Pondering…'));
  pane.observer.report.note({ state: 'busy' }, pane.now);
  for (const _gap of [1, 2]) {
    pane.draw(100, ...box('✻ Pondering…'));
    pane.draw(3000, ...box(''));
    for (const ms of [500, 1000]) pane.sample(ms, ...box(''));
    expect(pane).toMatchObject({ settled: false, states: ['busy'] });
  }
  pane.sample(600, ...box(''));
  expect(pane).toMatchObject({ settled: true, states: ['busy', 'idle'] });
  expect(pane.observer.report.current).toBeUndefined();
});

test("a hook's report waits for the agent's screen to catch up", () => {
  const pane = observed();
  pane.sample(0, ...box('✻ Pondering…'));
  // This report comes while a sample is being taken.
  pane.observer.report.note({ state: 'idle' }, pane.now + 25);
  for (const ms of [20, 300, 300]) pane.sample(ms, ...box('✻ Pondering…'));
  pane.observer.report.note({ state: 'waiting' }, pane.now);
  for (const ms of [1, 500]) pane.draw(ms, ...box(''));
  // The box has gone, and the dialog is not there yet.
  pane.draw(5, ['Shell touch made', ''], { ...listener, modes: { cursorVisible: false } });
  for (const ms of [100, 300])
    pane.sample(ms, ['Shell touch made', ''], { ...listener, modes: { cursorVisible: false } });
  expect(pane.states).toEqual(['busy']);
  pane.draw(5, ['Run it?', '❯ Yes', '  No'], { ...listener, modes: { cursorVisible: false } });
  expect(pane.last).toMatchObject({ state: 'waiting', evidence: 'mark', dialog: { question: 'Run it?' } });
});
