import type { Mark } from './facts.ts';
import { parseReport, REPORT_OSC, type Report } from './report.ts';
import type { PaneNotification } from './types.ts';

/** What an operating system command (OSC) says about activity. */
export type ActivitySignal =
  | { readonly type: 'title'; readonly title: string }
  | { readonly type: 'mark'; readonly mark: Mark | 'prompt-end'; readonly exitCode?: number }
  | { readonly type: 'report'; readonly report: Report }
  | { readonly type: 'progress'; readonly active: boolean }
  | { readonly type: 'notification'; readonly notification: PaneNotification };

export function parseSignal(code: number, payload: string): ActivitySignal | undefined {
  switch (code) {
    case 0:
    case 2:
      return { type: 'title', title: payload };
    case 9:
      return osc9(payload);
    case 99:
      return kittyNotification(payload);
    case 133:
    case 633:
      return shellMark(code, payload);
    case 777: {
      const [kind, title, ...body] = payload.split(';');
      return kind === 'notify'
        ? { type: 'notification', notification: { title, body: body.join(';') } }
        : undefined;
    }
    case REPORT_OSC: {
      const report = parseReport(payload);
      return report && { type: 'report', report };
    }
    default:
      return undefined;
  }
}

function shellMark(code: number, payload: string): ActivitySignal | undefined {
  const [letter, ...fields] = payload.split(';');
  const opensPrompt = letter === 'A' || (code === 133 && (letter === 'P' || letter === 'N'));
  if (opensPrompt && fields.includes('k=r')) return undefined;
  if (opensPrompt)
    return { type: 'mark', mark: fields.some((field) => /^k=[sc]$/.test(field)) ? 'continuation' : 'prompt' };
  if (letter === 'B') return { type: 'mark', mark: 'prompt-end' };
  if (letter === 'C') return { type: 'mark', mark: 'command' };
  if (letter === 'D')
    return {
      type: 'mark',
      mark: 'prompt',
      ...(/^\d{1,3}$/.test(fields[0] ?? '') && { exitCode: Number(fields[0]) }),
    };
  return letter === 'F' && code === 633 ? { type: 'mark', mark: 'continuation' } : undefined;
}

/** iTerm2's notification, unless it starts with one of ConEmu's command numbers, of which 4 is progress. */
function osc9(body: string): ActivitySignal | undefined {
  if (/^4(;|$)/.test(body)) return { type: 'progress', active: /^4;(1(?!;100$)|3)(;|$)/.test(body) };
  return /^\d{1,2}(;|$)/.test(body) ? undefined : { type: 'notification', notification: { body } };
}

function kittyNotification(payload: string): ActivitySignal | undefined {
  const [metadata = '', ...rest] = payload.split(';');
  const fields = metadata.split(':');
  if (fields.some((field) => /^p=(?!title$|body$)/.test(field))) return undefined;
  const text = rest.join(';');
  const body = fields.includes('e=1') ? Buffer.from(text, 'base64').toString() : text;
  return body === '' ? undefined : { type: 'notification', notification: { body } };
}
