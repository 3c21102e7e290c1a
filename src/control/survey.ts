import { quoteShell } from '../common/words.ts';
import { PanewireError } from './errors.ts';
import { type Host, Script } from './host/script.ts';
import { assertSupported } from './version.ts';

export interface SessionSummary {
  readonly id: string;
  readonly name: string;
}

/** What an ordinary tmux client can learn before a control client, which is riskier, connects. */
export interface Survey {
  readonly version: string;
  readonly socketPath: string;
  readonly running: boolean;
  readonly sessions: readonly SessionSummary[];
}

/** Enough for ssh to connect. A stopped server would never answer. */
const TIMEOUT_MS = 15_000;
const END = 'panewire-survey-ended';
const NO_SERVER = /^(?:no server running on (.*)|error connecting to (.*) \(No such file or directory\))$/m;
/** A server on its way out still accepts a connection, and then drops it. */
const LEAVING = /^(server exited unexpectedly|lost server)/m;
const MAX_LOOKS_AT_LEAVING_SERVER = 50;

export async function survey(host: Host, tmux: readonly [string, ...string[]]): Promise<Survey> {
  for (let look = 1; ; look++) {
    const text = await ask(host, tmux);
    if (look === MAX_LOOKS_AT_LEAVING_SERVER || !LEAVING.test(text)) return readSurvey(text, tmux[0]);
  }
}

async function ask(host: Host, tmux: readonly [string, ...string[]]): Promise<string> {
  const script = new Script(
    host,
    `exec </dev/null
${quoteShell(tmux[0])} -V
LC_MESSAGES=C ${tmux.map(quoteShell).join(' ')} display-message -p 'server #{version} #{socket_path}' \\; \\
  list-sessions -F '#{session_id} #{session_name}' 2>&1
echo ${END}`,
  );
  const text = await script.readUntil(END, TIMEOUT_MS);
  await script.child.finish();
  return text;
}

function readSurvey(text: string, binary: string): Survey {
  const [first = '', ...rest] = text.trimEnd().split('\n');
  const clientVersion = /^tmux (\S+)/.exec(first)?.[1];
  if (!clientVersion) {
    throw new PanewireError(
      'TMUX_NOT_FOUND',
      `Could not run ${binary}. Install tmux 3.2 or later, or point tmuxPath (PANEWIRE_TMUX) at it.`,
    );
  }
  assertSupported(clientVersion);

  const absent = NO_SERVER.exec(text);
  if (absent)
    return { version: clientVersion, socketPath: absent[1] ?? absent[2] ?? '', running: false, sessions: [] };

  const [, version, socketPath] = /^server (\S+) (.*)$/m.exec(text) ?? [];
  if (version === undefined || socketPath === undefined || LEAVING.test(text)) {
    throw new PanewireError('CONNECT_FAILED', `Could not reach the tmux server: ${rest.join(' ')}`);
  }
  assertSupported(version);
  const sessions = [...text.matchAll(/^(\$\d+) (.*)$/gm)].map(([, id = '', name = '']) => ({ id, name }));
  return { version, socketPath, running: true, sessions };
}
