import type { ActivityState } from '../../model/activity/types.ts';

export const RECORDING_VERSION = 1;

export interface RecordedScreen {
  readonly label: string;
  /** Why it was taken: on request, by a wait that timed out, or as the last. */
  readonly kind: 'snapshot' | 'timeout' | 'final';
  /** Milliseconds since the recording began. */
  readonly atMs: number;
  readonly state: ActivityState;
}

/** What one call, such as `submit`, sent to the pane. */
export interface RecordedInput {
  /** Milliseconds since the recording began. */
  readonly atMs: number;
  /** With keys as the terminal sends them, so Enter is `\r`. Missing for a secret. */
  readonly text?: string;
  readonly secret?: true;
}

/** The content of `report.json`. */
export interface RecordingReport {
  readonly version: number;
  readonly name: string;
  readonly paneId: string;
  readonly cwd: string;
  readonly cols: number;
  readonly rows: number;
  /** In milliseconds since the epoch. */
  readonly startedAt: number;
  readonly durationMs: number;
  readonly exitCode?: number;
  readonly timeouts: number;
  readonly screens: readonly RecordedScreen[];
  /** Missing if there was none. */
  readonly inputs?: readonly RecordedInput[];
}

export function heading(name: string, paneId: string, startedAt: Date): string {
  return `<!-- panewire transcript, version ${RECORDING_VERSION} -->
# ${inline(name)}

Pane ${paneId}, from ${startedAt.toISOString()}.
`;
}

export function section(number: number, { label, atMs, state }: RecordedScreen, text: string): string {
  // A fence longer than any run of backticks on the screen cannot be closed by it.
  const longestRun = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `\n## ${number}. ${inline(label)}\n\nAt ${seconds(atMs)}, ${state}.\n\n${fence}text\n${text}\n${fence}\n`;
}

export function inputLines(inputs: readonly RecordedInput[]): string {
  const shown = ({ text }: RecordedInput): string =>
    text === undefined ? 'a secret' : inline(JSON.stringify(text));
  const lines = inputs.map((input) => `- At ${seconds(input.atMs)}, sent ${shown(input)}\n`);
  return lines.length > 0 ? `\n${lines.join('')}` : '';
}

export function summary({ durationMs, screens, timeouts, exitCode }: RecordingReport): string {
  const ending = exitCode === undefined ? screens.at(-1)?.state : `exited with ${exitCode}`;
  return `
## Report

- Duration: ${seconds(durationMs)}
- Screens: ${screens.length}
- Waits that timed out: ${timeouts}
- At the end: ${ending}
`;
}

/** One line of Markdown that shows the text as it is. */
function inline(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ').replace(/[\\`*_<>[\]#&~]/g, '\\$&');
}

function seconds(ms: number): string {
  return `${(ms / 1000).toFixed(2)} s`;
}
