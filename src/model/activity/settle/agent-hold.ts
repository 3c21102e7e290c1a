import { type Facts, HOLD_MS, type KnownAgent, type Verdict } from '../facts.ts';
import { isRunning, takesNoInput, watchesTerminal } from '../programs.ts';
import { type InputBox, readStructure } from '../structure/index.ts';
import type { Finding } from './hold-times.ts';
import type { Submission } from './typing.ts';

/** How long a program gets to react to Enter where its screen cannot show whether it has. */
const REACTION_MS = 2500;
/** Input that has changed nothing after this long, with the agent asleep, was not taken. */
const NOT_TAKEN_MS = 5000;
/** A loaded machine can take this long to start an agent, or to show its work on a message. */
const SLOWEST_START_MS = 90_000;
/** With no status line to go by, an agent is ready once its screen has been still and it has not run for this long. */
const CALM_MS = 800;
/** The longest pause within a start, as a share of the time that the start has taken so far. */
const START_PAUSE_SHARE = 0.25;
/** Some agents never stop using the processor, so the wait for calm ends after this long. */
const LONGEST_CALM_WAIT_MS = 10_000;
/** An agent prints nothing when it begins to listen again, so that is sampled for this often. */
const BLOCKED_RECHECK_MS = 30;
/** A spinner may keep moving beside a dialog, so the wait for the rest of that ends after this long. */
const LONGEST_DRAWING_MS = 300;

/** How much longer to wait for an agent that has just started, or that has yet to show work on what was sent to it. */
export function agentLeftMs(finding: Finding, submission: Submission | undefined, wasBusy: boolean): number {
  const { facts, verdict, at } = finding;
  // An agent's first-run dialogs come before anything shows that it is an agent.
  if (submission && isFrozenForm(finding, submission)) return notTakenLeftMs(finding, submission);
  if (!verdict.agent && verdict.evidence !== 'rule') return 0;
  if (verdict.state === 'waiting')
    return Math.max(
      wasBusy ? drawingLeftMs(finding) : 0,
      submission ? questionLeftMs(finding, submission) : 0,
    );
  const { agent } = facts;
  const inputBox = agent && readStructure(facts).inputBox;
  if (!inputBox) return submission ? submission.at + REACTION_MS - at : 0;
  if (wasBusy && isBlocked(facts) && finding.heldMs < LONGEST_CALM_WAIT_MS) return BLOCKED_RECHECK_MS;
  if (submission) return messageLeftMs(finding, submission, agent, inputBox);
  // Agents draw a box before they take input, and a starved one may not have moved its status line yet.
  if (!wasBusy) return 0;
  if (!agent.wasReady) return startLeftMs(finding);
  return agent.status === 'doubtful' ? calmLeftMs(finding) : 0;
}

/** The agent is not listening, so it would take no input now. It may still be drawing its reply. */
function isBlocked({ job }: Facts): boolean {
  return takesNoInput(job) || (isRunning(job) && !job?.processes.some(watchesTerminal));
}

/** A dialog or a form that the program draws itself has not changed at all since it was answered. */
function isFrozenForm({ facts, verdict, at }: Finding, submission: Submission): boolean {
  if (!submission.asked || verdict.state !== 'waiting' || facts.stillMs < at - submission.at) return false;
  return verdict.dialog?.pickBy === 'arrows' || readStructure(facts).textField !== undefined;
}

/** How much longer an agent that seems to have stopped at a question may be drawing. */
function drawingLeftMs(finding: Finding): number {
  const { facts, verdict, heldMs } = finding;
  // A hook or a title that asks for attention can come before its dialog, and outlast it.
  const isAnnounced = verdict.sign !== undefined || verdict.evidence === 'mark';
  if (facts.agent && isAnnounced && !verdict.dialog && !readStructure(facts).textField)
    return calmLeftMs(finding);
  // A dialog's choices can come a frame before the command that they are about.
  return Math.min(HOLD_MS.redraw - facts.stillMs, LONGEST_DRAWING_MS - heldMs);
}

/** The question that was answered stays on the screen until the agent has dealt with the answer. */
function questionLeftMs(finding: Finding, submission: Submission): number {
  const { facts, verdict, at } = finding;
  if (identityOf(verdict) !== identityOf(submission.asked)) return 0;
  return verdict.dialog && facts.sinceRunningMs < CALM_MS
    ? notTakenLeftMs(finding, submission)
    : submission.at + REACTION_MS - at;
}

function messageLeftMs(
  finding: Finding,
  submission: Submission,
  agent: KnownAgent,
  { text }: InputBox,
): number {
  const { facts, at } = finding;
  // A status line has come and gone, too quickly to be seen moving.
  if (agent.statusAppearedAt > submission.at && agent.status === 'none' && text === '') return 0;
  // An answer to a dialog, or a command such as `/clear`, may start no work at all.
  if (submission.asked) return calmLeftMs(finding);
  if (text !== '') {
    const isUntouched = facts.stillMs >= at - submission.at || text === submission.text;
    return isUntouched ? notTakenLeftMs(finding, submission) : calmLeftMs(finding);
  }
  const isCommand = /^\s*[/!#]/.test(submission.text);
  return isCommand || hasReplied(facts, submission)
    ? calmLeftMs(finding)
    : submission.at + SLOWEST_START_MS - at;
}

function notTakenLeftMs({ facts, at }: Finding, submission: Submission): number {
  return submission.at + (facts.sinceRunningMs < CALM_MS ? SLOWEST_START_MS : NOT_TAKEN_MS) - at;
}

/** A slow start has long pauses too, as when an agent waits for a helper process that it has just installed. */
function startLeftMs(finding: Finding): number {
  return calmLeftMs(finding, Math.max(CALM_MS, finding.heldMs * START_PAUSE_SHARE), SLOWEST_START_MS);
}

function calmLeftMs({ facts, heldMs }: Finding, calmMs = CALM_MS, longestMs = LONGEST_CALM_WAIT_MS): number {
  const leftMs = calmMs - Math.min(facts.stillMs, facts.sinceRunningMs, heldMs);
  return Math.min(leftMs, longestMs - heldMs);
}

/** Whether the conversation has a row under the message's echo, or a new row that is not that echo. */
function hasReplied(facts: Facts, { text, rowsBefore }: Submission): boolean {
  const { inputBox, statusLine } = readStructure(facts);
  const message = lettersOf(text);
  const rows = facts.screen.rows.slice(0, inputBox?.top).map((row, y) => (y === statusLine?.row ? '' : row));
  const said = rows.map(lettersOf);
  // An echo may have a name before it or the time after it.
  const isEcho = (letters: string): boolean =>
    message.includes(letters) || /^(you|user)?\d*([ap]m)?$/i.test(letters.replace(message, ''));
  const echo = said.findLastIndex(
    (letters) =>
      letters !== '' && (message.endsWith(letters) || (letters.includes(message) && isEcho(letters))),
  );
  // The rows that touch the box are hints and modes, which are there before any reply.
  if (echo >= 0 && said.slice(echo + 1, rows.lastIndexOf('')).some((letters) => !isEcho(letters)))
    return true;
  const before = new Set(rowsBefore.map(lettersOf));
  return said.some((letters) => !before.has(letters) && !isEcho(letters));
}

function identityOf(verdict: Verdict | undefined): string {
  const choices = verdict?.dialog?.choices.map(({ label, checked }) => [label, checked]);
  return JSON.stringify([verdict?.question?.text, verdict?.dialog?.detail, choices]);
}

function lettersOf(text: string): string {
  return text.replace(/[^\p{L}\p{N}]+/gu, '');
}
