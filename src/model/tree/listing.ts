// How the tree is read from tmux. Names and paths can hold tabs and newlines, and some versions escape
// control characters, so fields and records are marked with random printable text.

import { randomBytes } from 'node:crypto';
import { constants } from 'node:os';
import { parseLayout } from '../../control/protocol/layout.ts';
import { hasQuirk } from '../../control/protocol/quirks.ts';
import type { Command } from '../../control/protocol/quote.ts';
import type { PaneState, SessionState, Tree, WindowLink, WindowState } from './state.ts';

const MARK = randomBytes(4).toString('hex');
const FIELD = `|${MARK}|`;
const RECORD = `<${MARK}>`;

const SESSION_FIELDS = ['session_id', 'session_name'] as const;
const WINDOW_FIELDS = [
  'session_id',
  'window_id',
  'window_index',
  'window_active',
  'window_zoomed_flag',
  'pane-base-index',
  'window_layout',
  'window_name',
] as const;
const PANE_FIELDS = [
  'pane_id',
  'window_id',
  'pane_active',
  'pane_width',
  'pane_height',
  'pane_pid',
  'pane_tty',
  '?pane_dead,#{pane_dead_status}/#{pane_dead_signal},',
  'pane_title',
  'pane_current_command',
  'pane_current_path',
  '@panewire_report',
  '@panewire_seen',
] as const;

const formatOf = (fields: readonly string[]): string =>
  fields.map((field) => `#{${field}}`).join(FIELD) + RECORD;

export const LIST_COMMANDS: readonly Command[] = [
  ['list-sessions', '-F', formatOf(SESSION_FIELDS)],
  ['list-windows', '-a', '-F', formatOf(WINDOW_FIELDS)],
  ['list-panes', '-a', '-F', formatOf(PANE_FIELDS)],
  ['list-clients', '-F', '#{?client_control_mode,,#{session_id}}'],
];

/** The same window and pane records as one format, for a subscription to all that tmux never announces. */
export const WHOLE_SERVER_FORMAT = `#{S:#{W:${formatOf(WINDOW_FIELDS)}#{P:${formatOf(PANE_FIELDS)}}}}`;

export function listPaneCommand(paneId: string): Command {
  return ['list-panes', '-t', paneId, '-f', `#{==:#{pane_id},${paneId}}`, '-F', formatOf(PANE_FIELDS)];
}

interface Listing {
  readonly tree: Tree;
  /** The window and pane records, to compare with a value of `WHOLE_SERVER_FORMAT`. */
  readonly records: Set<string>;
}

export function readListing(replies: readonly string[][], version: string, previous: Tree): Listing {
  const [sessionRecords = [], windowRecords = [], paneRecords = []] = replies
    .slice(0, 3)
    .map((lines) => recordsOfReply(lines, version));
  const { panes, contents } = readPanes(paneRecords, previous);
  const { windows, links, activeWindows } = readWindows(windowRecords, contents, previous);

  const sessions = new Map<string, SessionState>();
  for (const record of sessionRecords) {
    const [id = '', name = ''] = record.split(FIELD);
    const attached = replies[3]?.filter((sessionId) => sessionId === id).length ?? 0;
    sessions.set(id, {
      id,
      name,
      attached,
      links: links.get(id) ?? [],
      activeWindowId: activeWindows.get(id) ?? '',
    });
  }
  return { tree: { sessions, windows, panes }, records: new Set([...windowRecords, ...paneRecords]) };
}

export function recordsOfReply(lines: readonly string[], version: string): string[] {
  const text = lines.join('\n').replaceAll(`${RECORD}\n`, RECORD);
  const escaped = hasQuirk(version, 'escapesDollarInReplies');
  return splitRecords(escaped ? text.replace(/\\\$(?=[A-Za-z_{])/g, '$') : text);
}

export function splitRecords(text: string): string[] {
  return text.split(RECORD).slice(0, -1);
}

export function isRecordOf(paneId: string, record: string): boolean {
  return record.startsWith(paneId + FIELD);
}

export function readPane(record: string, previous: Tree): { pane: PaneState; active: boolean } {
  const [
    id = '',
    windowId = '',
    active,
    cols,
    rows,
    pid,
    tty = '',
    death,
    title = '',
    command = '',
    cwd = '',
    report = '',
    seen = '',
  ] = record.split(FIELD);
  const size = { cols: Number(cols), rows: Number(rows) };
  const exitCode = readExitCode(death);
  // tmux calls an empty pane, which never had a process, dead; and 3.8 forgets a dead pane's pid.
  const dead = exitCode !== undefined || (Boolean(death) && Number(pid) > 0);
  const life = { pid: Number(pid) || (previous.panes.get(id)?.pid ?? 0), dead, exitCode };
  return {
    pane: { id, windowId, ...size, title, cwd, command, tty, report, seen, ...life },
    active: active === '1',
  };
}

type WindowContents = Map<string, { paneIds: string[]; activePaneId: string }>;

function readPanes(
  records: readonly string[],
  previous: Tree,
): { panes: Map<string, PaneState>; contents: WindowContents } {
  const panes = new Map<string, PaneState>();
  const contents: WindowContents = new Map();
  for (const { pane, active } of records.map((record) => readPane(record, previous))) {
    // A linked window's panes are listed once for each session.
    if (panes.has(pane.id)) continue;
    panes.set(pane.id, pane);

    const content = contents.get(pane.windowId) ?? { paneIds: [], activePaneId: '' };
    contents.set(pane.windowId, content);
    content.paneIds.push(pane.id);
    if (active) content.activePaneId = pane.id;
  }
  return { panes, contents };
}

function readExitCode(death = ''): number | undefined {
  const [status, signal] = death.split('/');
  if (status) return Number(status);
  if (!signal) return undefined;
  // The BSDs name the signal.
  return 128 + (constants.signals[`SIG${signal.toUpperCase()}` as NodeJS.Signals] ?? Number(signal));
}

interface WindowListing {
  windows: Map<string, WindowState>;
  links: Map<string, WindowLink[]>;
  activeWindows: Map<string, string>;
}

function readWindows(records: readonly string[], contents: WindowContents, previous: Tree): WindowListing {
  const listing: WindowListing = { windows: new Map(), links: new Map(), activeWindows: new Map() };
  for (const record of records) {
    const [sessionId = '', id = '', index, active, zoomed, baseIndex, layoutText = '', name = ''] =
      record.split(FIELD);
    const links = listing.links.get(sessionId) ?? [];
    listing.links.set(sessionId, links);
    links.push({ index: Number(index), windowId: id });
    if (active === '1') listing.activeWindows.set(sessionId, id);

    const before = previous.windows.get(id);
    listing.windows.set(id, {
      id,
      name,
      sessionIds: [...new Set(listing.windows.get(id)?.sessionIds).add(sessionId)],
      ...(contents.get(id) ?? { paneIds: [], activePaneId: '' }),
      layout: before?.layoutText === layoutText ? before.layout : parseLayout(layoutText),
      layoutText,
      zoomed: zoomed === '1',
      firstPaneIndex: Number(baseIndex),
    });
  }
  return listing;
}
