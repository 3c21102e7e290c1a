// tmux would log `respawn-pane -e NAME=value`. So the variables go into the session's environment as hidden
// values, the program starts and inherits them, and the session's own are put back, all in one step.

import { ignore } from '../../common/timing.ts';
import type { Channel } from '../connection/channel.ts';
import { readFlags } from '../protocol/command-line.ts';
import { type HiddenValue, hiddenName, hide } from '../protocol/hidden-value.ts';
import type { Command } from '../protocol/quote.ts';

/** tmux sets these after it has copied the session's environment, so only `-e` can change them. */
const SET_BY_TMUX = /^(TERM|TERM_PROGRAM|TERM_PROGRAM_VERSION|COLORTERM|TMUX|LISTEN_(PID|FDS|FDNAMES))=/;
/** tmux's own formats and options are in lower case, so a format with such a name reads the variable. */
const READABLE_AS_FORMAT = /^[A-Z_][A-Z\d_]*$/;

export interface UnloggedRespawn {
  /** To be sent on one line, in place of the respawn. */
  readonly commands: readonly Command[];
  /** Call it if that line fails, as tmux then skips the rest of it. */
  undo(): void;
}

/** One variable's way into a session's environment and out again. */
interface Loan {
  readonly set: readonly Command[];
  readonly restore: readonly Command[];
  readonly forget: readonly Command[];
}

/** Takes the `-e` flags out of a `respawn-pane` or `respawn-window`. */
export async function unloggedRespawn(channel: Channel, respawn: Command): Promise<UnloggedRespawn> {
  const { flags, positionals } = readFlags(respawn, 'cet');
  const flagCount = respawn.length - positionals.length;
  const isMoved = (at: number): boolean =>
    at < flagCount &&
    respawn[at - 1] === '-e' &&
    /^[^=]+=/.test(respawn[at] ?? '') &&
    !SET_BY_TMUX.test(respawn[at] ?? '');
  const variables = new Map(respawn.filter((_, at) => isMoved(at)).map(splitAssignment));
  if (variables.size === 0) return { commands: [respawn], undo: ignore };

  const target = flags.has('t') ? ['-t', flags.get('t') as string] : [];
  const [[sessionId = ''] = [], shown = [], hidden = []] = await channel.request(
    ['display-message', '-p', ...target, '#{session_id}'],
    ['show-environment', ...target],
    ['show-environment', '-h', ...target],
  );
  const loans = [...variables].map(([name, value]) => lend(sessionId, name, value, shown, hidden));
  const [set = [], restore = [], forget = []] = (['set', 'restore', 'forget'] as const).map((step) =>
    loans.flatMap((loan) => loan[step]),
  );
  const bare = respawn.filter((_, at) => !isMoved(at) && !isMoved(at + 1)) as unknown as Command;
  return {
    commands: [...set, bare, ...restore, ...forget],
    undo() {
      for (const commands of [restore, forget]) if (commands.length > 0) channel.send(commands, ignore);
    },
  };
}

/** The commands that set a variable in a session's environment for good, with its value in no log. */
export function setUnlogged(sessionId: string, assignment: string): Command[] {
  const [name, value] = splitAssignment(assignment);
  const { define, format, forget } = hide(value);
  return [...define, ['set-environment', '-F', '-t', sessionId, '--', name, format], ...forget];
}

function lend(sessionId: string, name: string, value: string, shown: string[], hidden: string[]): Loan {
  const change = (flags: string, ...format: string[]): Command => [
    'set-environment',
    flags,
    '-t',
    sessionId,
    '--',
    name,
    ...format,
  ];
  const lent = hide(value);
  const set = [...lent.define, change('-F', lent.format)];
  const isThis = (line: string): boolean => line.startsWith(`${name}=`);
  const own = shown.find(isThis) ?? hidden.find(isThis);
  if (own === undefined)
    return { set, restore: [change(shown.includes(`-${name}`) ? '-r' : '-u')], forget: lent.forget };

  const kept = READABLE_AS_FORMAT.test(name) ? copyInTmux(sessionId, name) : hide(splitAssignment(own)[1]);
  return {
    set: [...kept.define, ...set],
    restore: [change(shown.includes(own) ? '-F' : '-Fh', kept.format)],
    forget: [...lent.forget, ...kept.forget],
  };
}

/** A copy that never leaves tmux is exact, whereas some versions escape characters in what they print. */
function copyInTmux(sessionId: string, name: string): HiddenValue {
  const copy = hiddenName();
  return {
    define: [['set-environment', '-ghF', '-t', sessionId, copy, `#{${name}}`]],
    format: `#{${copy}}`,
    forget: [['set-environment', '-gu', copy]],
  };
}

function splitAssignment(assignment: string): [name: string, value: string] {
  const equals = assignment.indexOf('=');
  return [assignment.slice(0, equals), assignment.slice(equals + 1)];
}
