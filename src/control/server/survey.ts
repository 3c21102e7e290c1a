import { PanewireError } from '../../common/errors.ts';
import { avoidAliases, builtIn, readAliases, spellingsOf } from '../protocol/command-names.ts';
import { type Occupancy, PERSON_FORMAT, readOccupancy, SESSION_USE_FORMAT } from '../protocol/occupancy.ts';
import type { Command } from '../protocol/quote.ts';
import { assertSupported } from '../protocol/version.ts';
import { type Host, Script } from './script.ts';
import { shellCode } from './shell-code.ts';

/** What an ordinary tmux client can learn before a control client, which is riskier, connects. */
export interface Survey extends Occupancy {
  /** The tmux program, as it was found. */
  readonly binary: string;
  readonly version: string;
  readonly socketPath: string;
  readonly running: boolean;
  /** The session that was used last. */
  readonly latestSessionId?: string;
}

export interface SurveyTarget {
  readonly host: Host;
  /** tmux and the flags that find the server. */
  readonly tmux: readonly [string, ...string[]];
  /** Whether to look for tmux outside `PATH` too. */
  readonly search: boolean;
  readonly signal: AbortSignal;
}

/** Enough for ssh to connect. A stopped server would never answer. */
const TIMEOUT_MS = 15_000;
const END = 'panewire-survey-ended';
/** The second line. It starts with the program's file name, which need not be `tmux`. */
const VERSION_LINE = /^.*\n.+ ((?:\w+-)?\d+\.\d\S*|master)\n/;
const NO_SERVER = /^(?:no server running on (.*)|error connecting to (.*) \(No such file or directory\))$/m;
/** A server on its way out still accepts a connection, and then drops it. */
const LEAVING = /^(server exited unexpectedly|lost server)/m;
const NO_ACCESS = /^(client is read-only|access not allowed)/m;
const MAX_TRIES = 50;

const QUESTIONS: readonly Command[] = [
  ['display-message', '-p', 'server #{version} #{session_id} #{socket_path}'],
  ['list-sessions', '-F', SESSION_USE_FORMAT],
  ['show-options', '-s', 'command-alias'],
  // On a server with no session this fails, and would take any later question with it.
  ['list-clients', '-F', PERSON_FORMAT],
];

export async function survey(target: SurveyTarget): Promise<Survey> {
  for (let tries = 1; ; tries++) {
    const spelt = QUESTIONS.map(([name]) => builtIn(name));
    const text = await ask(target);
    const aliases = await aliasesIn(text, target);
    const [captured] = avoidAliases(aliases);
    if (captured) {
      const message = `The server's command-alias option redefines every spelling of ${captured}, which panewire needs.`;
      throw new PanewireError('CONNECT_FAILED', message);
    }
    const again = LEAVING.test(text) || spelt.some((name) => aliases.has(name));
    if (!again || tries === MAX_TRIES) return readSurvey(text, target);
  }
}

/** The server's aliases. If one of them has spoilt the answer, they are asked for alone, in other spellings. */
async function aliasesIn(text: string, target: SurveyTarget): Promise<Set<string>> {
  const listed = (answer: string): boolean => /^command-alias/m.test(answer);
  let answer = text;
  if ([NO_SERVER, LEAVING, NO_ACCESS].some((sign) => sign.test(text)) || !VERSION_LINE.test(text))
    return new Set();
  for (const name of listed(text) ? [] : spellingsOf('show-options')) {
    answer = await ask(target, [name, '-s', 'command-alias']);
    if (listed(answer)) break;
  }
  return readAliases(answer.split('\n'));
}

async function ask({ host, tmux, search, signal }: SurveyTarget, words = questionWords()): Promise<string> {
  signal.throwIfAborted();
  const script = new Script(
    host,
    shellCode('survey', { end: END, search: search ? 1 : '' }, [...tmux, ...words]),
  );
  const stop = (): void => script.child.kill();
  signal.addEventListener('abort', stop);
  try {
    const text = await script.readUntil(END, TIMEOUT_MS);
    await script.child.finish();
    return text;
  } finally {
    signal.removeEventListener('abort', stop);
  }
}

function questionWords(): string[] {
  return QUESTIONS.flatMap(([name, ...args]) => [';', builtIn(name), ...args]).slice(1);
}

function readSurvey(text: string, { host, tmux }: SurveyTarget): Survey {
  const [binary = '', , ...rest] = text.trimEnd().split('\n');
  const clientVersion = VERSION_LINE.exec(text)?.[1];
  if (!clientVersion) {
    const advice = host.remote
      ? 'on the far side. Install tmux 3.2 or later there, or give its full path as tmuxPath (--tmux).'
      : 'here. Install tmux 3.2 or later, or point tmuxPath (PANEWIRE_TMUX) at it.';
    throw new PanewireError('TMUX_NOT_FOUND', `Could not run ${tmux[0]} ${advice}`);
  }
  assertSupported(clientVersion);

  const absent = NO_SERVER.exec(text);
  if (absent) {
    const socketPath = absent[1] ?? absent[2] ?? '';
    return { binary, version: clientVersion, socketPath, running: false, sessions: [], people: [] };
  }
  const refusal = NO_ACCESS.exec(text)?.[1];
  if (refusal) {
    throw new PanewireError(
      'CONNECT_FAILED',
      `The tmux server belongs to another user, and says: ${refusal}. panewire needs write access even to look, ` +
        'which the owner gives with: tmux server-access -a -w USER',
    );
  }
  const [, version, latestSessionId, socketPath] = /^server (\S+) (\S*) (.*)$/m.exec(text) ?? [];
  if (version === undefined || socketPath === undefined || LEAVING.test(text)) {
    throw new PanewireError('CONNECT_FAILED', `Could not reach the tmux server: ${rest.join(' ')}`);
  }
  assertSupported(version);
  return { binary, version, socketPath, running: true, latestSessionId, ...readOccupancy(text) };
}
