import { cursorLine } from './classify/question.ts';
import type { JobProcess } from './probe.ts';
import type { Finding } from './settle/hold-times.ts';
import { readStructure } from './structure/index.ts';
import type { Inspection } from './types.ts';

const TERMINAL_USE: Readonly<Record<JobProcess['terminal'], string>> = {
  reading: 'blocked reading the terminal',
  listening: 'polling the terminal',
  possibly: 'in a wait that may include the terminal',
  none: 'not waiting for the terminal',
  unknown: 'the system does not say what it waits for',
};

/** Why a pane has its state, as lines of text. It leaves out processes' arguments, which may hold secrets. */
export function explanation({ activity, settled }: Inspection, finding: Finding | undefined): string {
  const fields: [name: string, value: string | undefined | false][] = [
    ['state', activity.state + (activity.waitingIn ? ` (${activity.waitingIn})` : '')],
    ['evidence', activity.evidence],
    ['prompt', activity.prompt && `${quote(activity.prompt)} (${activity.promptKind ?? 'no kind'})`],
    [
      'choices',
      activity.choices
        ?.map(({ label, selected }) => quote(label) + (selected ? ' (selected)' : ''))
        .join(', '),
    ],
  ];
  if (!finding) fields.push(['reason', "The pane's program has ended"]);
  else {
    const { verdict } = finding;
    const doubt = `The last sample gave ${verdict.state}. That counts once it has lasted, and all input has been answered`;
    fields.push(['reason', verdict.reason], ['provisional', !settled && doubt], ...evidenceIn(finding));
  }
  return fields.flatMap(([name, value]) => (value ? [`${name}: ${value}`] : [])).join('\n');
}

function evidenceIn({ facts, verdict }: Finding): [string, string | undefined][] {
  const { inputBox, statusLine } = readStructure(facts);
  const { dialog } = verdict;
  const { x, y } = facts.screen.cursor;
  const modes = Object.entries(facts.modes).flatMap(([name, value]) => (value ? [name] : []));
  const processes = facts.job?.processes.map((each) => `\n  ${describe(each)}`).join('');
  return [
    ['rule', verdict.program ?? 'none'],
    ['sign', verdict.program && (verdict.sign ?? 'none')],
    ['mark', facts.inRun ? 'run' : facts.mark],
    [
      'dialog',
      dialog && `rows ${dialog.top}-${dialog.bottom}, ${dialog.orientation}, picked by ${dialog.pickBy}`,
    ],
    [
      'input box',
      inputBox && `rows ${inputBox.top}-${inputBox.bottom}, ${inputBox.text ? 'with a draft' : 'empty'}`,
    ],
    ['status line', statusLine && `row ${statusLine.row}, ${quote(statusLine.text)}`],
    ['cursor', `column ${x}, row ${y}, after ${quote(cursorLine(facts))}`],
    ['modes', modes.join(', ') || 'none'],
    ['title', facts.title && quote(facts.title)],
    ['command', quote(facts.command)],
    ['processes', processes || 'not known'],
  ];
}

function describe({ pid, name, running, terminal, timeoutMs, sockets, sideThread }: JobProcess): string {
  const traits = [
    running && 'running',
    TERMINAL_USE[terminal],
    sideThread && 'on a side thread',
    timeoutMs !== undefined && 'with a timer',
    sockets && 'with a socket',
  ];
  return `${pid} ${quote(name)}: ${traits.filter(Boolean).join(', ')}`;
}

/** A pane's text may hold control characters, which must not act on the terminal that prints this. */
function quote(text: string): string {
  return JSON.stringify(text).replace(
    /\p{Cc}/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
