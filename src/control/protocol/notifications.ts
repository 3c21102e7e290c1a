import type { Notification, Unknown } from './messages.ts';

const PANE = '(?<paneId>%\\d+)';
const WINDOW = '(?<windowId>@\\d+)';
const SESSION = '(?<sessionId>\\$\\d+)';
const NAME = '(?<name>.*)';

/** What follows each notification's keyword. The groups' names are the message's fields. */
const GRAMMAR: Record<Notification['type'], string> = {
  pause: PANE,
  continue: PANE,
  'pane-mode-changed': PANE,
  'window-add': WINDOW,
  'window-close': WINDOW,
  'unlinked-window-add': WINDOW,
  'unlinked-window-close': WINDOW,
  'window-renamed': `${WINDOW} ${NAME}`,
  'unlinked-window-renamed': `${WINDOW} ${NAME}`,
  'window-pane-changed': `${WINDOW} ${PANE}`,
  'layout-change': `${WINDOW} (?<layout>\\S+) (?<visibleLayout>\\S+) ?(?<flags>.*)`,
  'session-changed': `${SESSION} ${NAME}`,
  'session-renamed': `${SESSION} ${NAME}`,
  'session-window-changed': `${SESSION} ${WINDOW}`,
  'sessions-changed': '',
  'client-session-changed': `(?<client>\\S+) ${SESSION} ${NAME}`,
  'client-detached': '(?<client>.*)',
  'paste-buffer-changed': NAME,
  'paste-buffer-deleted': NAME,
  message: '(?<text>.*)',
  'config-error': '(?<text>.*)',
  exit: '(?<reason>.*)',
  'subscription-changed': `(?<name>\\S+) (?:${SESSION}|-) (?:${WINDOW}|-) (?:(?<windowIndex>\\d+)|-) (?:${PANE}|-)[^:]*: ?(?<value>.*)`,
};

const PATTERNS = new Map(
  Object.entries(GRAMMAR).map(([type, fields]) => [`%${type}`, new RegExp(`^${fields}$`, 's')]),
);

export function parseNotification(line: string): Notification | Unknown {
  const space = line.indexOf(' ');
  const keyword = space < 0 ? line : line.slice(0, space);
  const match = PATTERNS.get(keyword)?.exec(line.slice(keyword.length + 1));
  if (!match) return { type: 'unknown', line };

  const index = match.groups?.windowIndex;
  const numbers = index === undefined ? undefined : { windowIndex: Number(index) };
  return { type: keyword.slice(1), ...match.groups, ...numbers } as Notification;
}
