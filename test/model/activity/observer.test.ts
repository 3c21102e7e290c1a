import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Observer } from '../../../src/model/activity/observer.ts';
import { withBuiltInRules } from '../../../src/model/activity/rules/index.ts';
import { jobOf, sightOf } from './support.ts';

const NOON = Date.UTC(2025, 0, 1, 12);
const editing = { bracketedPaste: true };

/** An observer on a clock of the test's own. */
function observed() {
  const observer = new Observer(withBuiltInRules(), '');
  const pane = {
    observer,
    now: 0,
    states: [],
    last: undefined,
    settled: false,
    input: (text) => observer.noteInput(Buffer.from(text), pane.now, { alternate: false }),
    output: (text) => observer.noteOutput(Buffer.from(text), pane.now),
    look(afterMs, lines, options) {
      pane.now += afterMs;
      const finding = observer.find(sightOf(lines, options), pane.now, new Date(NOON + pane.now));
      const { verdicts, recheckMs } = observer.weigh(finding);
      for (const { state } of verdicts) if (state !== pane.states.at(-1)) pane.states.push(state);
      pane.last = verdicts.at(-1) ?? pane.last;
      pane.settled = recheckMs === undefined;
    },
    /** Output after `afterMs`, and a look just after it. */
    draw(afterMs, lines, options) {
      pane.now += afterMs;
      pane.output('x');
      pane.look(2, lines, options);
    },
  };
  return pane;
}

const bash = (bytesRead = 0) => ({ job: jobOf('bash', 'listening', { bytesRead }), modes: editing });
const listener = { job: jobOf('node', 'listening', { timeoutMs: 60_000 }) };

test('a shell that has not read its line yet is not settled, however it looks', () => {
  const pane = observed();
  pane.look(0, ['$ '], bash());
  pane.input('make\r');
  pane.output('make\r\n');
  pane.look(1000, ['$ make'], bash(4));
  expect(pane.settled).toBe(false);
  pane.look(1, ['$ make', '$ '], bash(5));
  expect(pane).toMatchObject({ settled: true, states: ['idle', 'busy', 'idle'] });
});

test('a shell that has read its line is not settled on a screen that is late', () => {
  const pane = observed();
  pane.look(0, ['$ '], bash());
  pane.input('pwd\r');
  pane.look(500, ['$ pwd'], bash(4));
  expect(pane.settled).toBe(false);
});

test('a shell that is back is not settled until its prompt is on the screen', () => {
  const pane = observed();
  pane.look(0, ['$ '], bash());
  pane.draw(5, ['$ make', ''], { job: jobOf('make', 'none', { pid: 200 }) });
  pane.draw(5, ['$ make', 'half of the outp'], { job: bash().job });
  expect(pane.states).toEqual(['idle', 'busy']);
  pane.draw(5, ['$ make', 'half of the output', '$ '], bash());
  expect(pane.last).toMatchObject({ state: 'idle', shell: { name: 'bash', pid: 100 } });
});

test('a shell caught echoing a key is not at work, but one that stays away is', () => {
  const pane = observed();
  const running = { job: jobOf('bash', 'none', { running: true }) };
  pane.look(0, ['$ '], bash());
  pane.draw(50, ['$ a'], running);
  pane.look(100, ['$ a'], bash(1));
  expect(pane.states).toEqual(['idle']);
  pane.draw(50, ['$ a', ''], running);
  pane.look(200, ['$ a', ''], running);
  expect(pane.states).toEqual(['idle', 'busy']);
});

test.each([
  ['the time of day', (second) => `12:00:0${second}`, ['waiting']],
  ['an elapsed time', (second) => `00:07:0${second}`, ['waiting', 'busy']],
  ['a spinner', (second) => `${'-\\|/'[second % 4]} busy`, ['waiting', 'busy']],
  ['a lone change', (second) => `${Math.min(second, 1)} new messages`, ['waiting']],
])('%s above a prompt', (_name, status, states) => {
  const pane = observed();
  pane.look(0, ['ready', '> '], listener);
  pane.look(2000, ['ready', '> '], listener);
  for (let second = 0; second < 6; second++) pane.draw(998, [status(second), '> '], listener);
  expect(pane.states).toEqual(states);
});

test('a progress report is work until it is withdrawn', () => {
  const pane = observed();
  pane.observer.memory.hear({ type: 'progress', active: true }, pane.now);
  pane.look(0, ['> '], listener);
  expect(pane.last).toMatchObject({ state: 'busy', evidence: 'mark' });
  pane.observer.memory.hear({ type: 'progress', active: false }, pane.now);
  pane.look(1, ['> '], listener);
  pane.look(200, ['> '], listener);
  expect(pane.states).toEqual(['busy', 'waiting']);
});

test('a title that overtakes a look belongs to the next program, and ends with it', () => {
  const pane = observed();
  const job = (pid) => ({ job: jobOf('node', 'none', { pid }) });
  pane.observer.memory.hear({ type: 'title', title: '⠂ Claude Code' }, 1);
  pane.look(0, [''], job(1));
  pane.look(5, [''], job(2));
  expect(pane.last).toMatchObject({ evidence: 'rule', program: 'claude' });
  pane.look(5, [''], job(3));
  expect(pane.last).toMatchObject({ evidence: 'process', program: undefined });
});

test('a prompt mark does not outlive its prompt', () => {
  const pane = observed();
  pane.observer.memory.hear({ type: 'mark', mark: 'prompt' }, pane.now);
  pane.look(0, ['$ '], bash());
  expect(pane.last.evidence).toBe('mark');
  pane.draw(5, ['$ sleep 9', ''], { job: jobOf('sleep', 'none', { pid: 200 }) });
  expect(pane.last).toMatchObject({ state: 'busy', evidence: 'process' });
});

test('silence ends in idle only where nothing better is known, and never during a run', () => {
  const [quiet, running] = [observed(), observed()];
  running.observer.startRun();
  for (const pane of [quiet, running])
    for (const ms of [0, 5000]) pane.look(ms, ['hello', ''], { command: 'ssh' });
  expect(quiet.last).toMatchObject({ state: 'idle', evidence: 'silence' });
  expect(running.last).toMatchObject({ state: 'busy', evidence: 'mark' });
});

test('beyond ssh, a command is busy until the prompt comes back', () => {
  const pane = observed();
  const ssh = { job: jobOf('ssh', 'listening', { sockets: true }) };
  for (const ms of [0, 200]) pane.look(ms, ['me@far:~$ '], ssh);
  pane.draw(5, ['me@far:~$ sleep 60', ''], ssh);
  for (const ms of [200, 30_000]) pane.look(ms, ['me@far:~$ sleep 60', ''], ssh);
  expect(pane.states).toEqual(['idle', 'busy']);
  pane.draw(5, ['me@far:~$ sleep 60', 'me@far:~$ '], ssh);
  pane.look(200, ['me@far:~$ sleep 60', 'me@far:~$ '], ssh);
  expect(pane.last).toMatchObject({ state: 'idle', evidence: 'output' });
});

const anyLines = fc.array(
  fc.oneof(fc.string(), fc.constantFrom('$ ', '> ', 'Password: ', 'Sure? [y/N] ', '❯ 1. Yes', '')),
  { minLength: 1, maxLength: 6 },
);

test('no text makes a job that takes no input anything but busy', () => {
  const staysBusy = (lines) => {
    const pane = observed();
    for (const ms of [0, 60_000]) pane.look(ms, lines, { job: jobOf('sleep', 'none') });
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
    pane.look(0, before, { job });
    pane.input(input);
    pane.draw(1, after, { job });
    for (const ms of [4000, 4000]) pane.look(ms, after, { job });
    expect(pane.settled).toBe(true);
  };
  fc.assert(fc.property(anyLines, anyLines, jobs, fc.constantFrom('a', 'a\r', '\x03'), settles), {
    seed: 3,
    numRuns: 300,
  });
});
