// All that a tab can do to a pane. Every one of these needs --allow-input.

import { type Pane, PanewireError } from '../index.ts';
import type { Board } from './board.ts';
import { type Action, type Keystrokes, MAX_MESSAGE_BYTES, type Results } from './protocol.ts';
import type { TrackedPane } from './tracked-pane.ts';

/** How much of one tab's input may be waiting for its panes. */
const MAX_PENDING_CHARS = 4 * MAX_MESSAGE_BYTES;
/** What each message counts as, beside its text, so that their number has a limit too. */
const CHARS_PER_MESSAGE = 256;

type Of<Type extends Action['type']> = Extract<Action, { type: Type }>;
type Result = Results[Action['type']];

/** One tab's actions. Each is done once, or rejects with the reason. */
export class Actions {
  readonly #board: Board;
  readonly #allowed: boolean;
  #pendingChars = 0;

  constructor(board: Board, allowed: boolean) {
    this.#board = board;
    this.#allowed = allowed;
  }

  async perform(message: Action | Keystrokes): Promise<Result> {
    if (!this.#allowed)
      throw new PanewireError(
        'READ_ONLY',
        'This dashboard is view-only. Start it with --allow-input to act on panes.',
      );
    const size = CHARS_PER_MESSAGE + JSON.stringify(message).length;
    if (this.#pendingChars + size > MAX_PENDING_CHARS)
      throw new PanewireError('LIMIT', 'Too much earlier input is still waiting, so this was not sent.');
    this.#pendingChars += size;
    try {
      return await (message.type === 'start' ? start(this.#board, message) : this.#actOnPane(message));
    } finally {
      this.#pendingChars -= size;
    }
  }

  async #actOnPane(message: Exclude<Action, { type: 'start' }> | Keystrokes): Promise<Result> {
    const tracked = this.#board.pane(message.key);
    if (!tracked || tracked.closed) throw new PanewireError('PANE_GONE', 'That pane no longer exists.');
    const { pane } = tracked;
    if (message.type === 'answer') return answer(tracked, message);
    if (message.type === 'close') await close(tracked, message);
    else if (message.type === 'rename') await pane.window.rename(message.name);
    else if (message.type === 'press') await pane.press(message.name, { keyDelay: 0 });
    else await pane[message.type](message.text);
    return {};
  }
}

function answer({ pane, stamp }: TrackedPane, message: Of<'answer'>): Promise<Results['answer']> {
  if (stamp !== message.stamp || !takesAnswer(pane))
    throw new PanewireError('PANE_BUSY', 'That question is no longer open, so the answer was not sent.');
  return pane.answer(pane.activity, message.reply, { secret: pane.activity.promptKind === 'password' });
}

/** An idle agent takes a message. An idle shell would run it. */
function takesAnswer(pane: Pane): boolean {
  return pane.activity.waitingIn === 'question' || pane.lastReply() !== undefined;
}

async function close(tracked: TrackedPane, { confirmed }: Of<'close'>): Promise<void> {
  const { state } = tracked.pane.activity;
  if (!confirmed && state !== 'idle' && state !== 'exited')
    throw new PanewireError('PANE_BUSY', 'That pane is no longer idle, so it was not closed.');
  tracked.closedHere = true;
  await tracked.pane.kill().catch((error) => {
    tracked.closedHere = false;
    throw error;
  });
}

async function start(board: Board, message: Of<'start'>): Promise<Results['start']> {
  const host = board.hosts[message.host];
  if (host?.status !== 'up' || !host.tmux)
    throw new PanewireError('DISCONNECTED', 'That host is not connected, so nothing was started.');
  const pane = await host.tmux.spawn(message.command || undefined, {
    session: message.session || undefined,
    name: message.name || undefined,
    cwd: (message.directory || '~').replace(/^~(?=$|\/)/, () => host.home) || undefined,
  });
  return { key: board.keyOf(pane) };
}
