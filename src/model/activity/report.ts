// A program can state its own pane's state. The statement travels twice: as an OSC in the pane's output, which
// reaches every watcher at once and in order, and as a pane option, for those who look later or without streaming.

/** `ESC ] 7771 ; STATE ; PROMPT BEL` */
export const REPORT_OSC = 7771;

/** Holds `STATE;PROGRAM;PROMPT`, the last two in base64. PROGRAM is tmux's name for what was in front. */
export const REPORT_OPTION = '@panewire_report';

/** A longer prompt is cut, so that the sequence reaches the terminal in one write. */
const MAX_REPORT_PROMPT = 500;

export type ReportedState = 'busy' | 'waiting' | 'idle';

export interface Report {
  readonly state: ReportedState;
  /** While `waiting`: the question. */
  readonly prompt?: string;
}

export function isReportedState(state: unknown): state is ReportedState {
  return state === 'busy' || state === 'waiting' || state === 'idle';
}

export function reportSequence({ state, prompt = '' }: Report): string {
  return `\x1b]${REPORT_OSC};${state};${plainPrompt(prompt)}\x07`;
}

export function parseReport(payload: string): Report | undefined {
  const [state, ...rest] = payload.split(';');
  return isReportedState(state) ? { state, prompt: plainPrompt(rest.join(';')) || undefined } : undefined;
}

export function storedReport({ state, prompt = '' }: Report, command: string): string {
  return [state, toBase64(command), toBase64(plainPrompt(prompt))].join(';');
}

/** The report in a pane's option, unless another program has come to the front since it was made. */
export function parseStoredReport(value: string, command: string): Report | undefined {
  const [state, program, prompt = ''] = value.split(';');
  return program === toBase64(command) ? parseReport(`${state};${Buffer.from(prompt, 'base64')}`) : undefined;
}

function plainPrompt(text: string): string {
  return [...text.replace(/\p{Cc}+/gu, ' ').trim()].slice(0, MAX_REPORT_PROMPT).join('');
}

function toBase64(text: string): string {
  return Buffer.from(text).toString('base64');
}
