import { type Pane, PanewireError } from '../index.ts';
import { type InputMessage, MAX_MESSAGE_BYTES } from './protocol.ts';

/** How much of one tab's input may be waiting for its panes. */
const MAX_PENDING_CHARS = 4 * MAX_MESSAGE_BYTES;

/** One tab's input. Each message is delivered once, or rejects with the reason. */
export class Keyboard {
  readonly #allowed: boolean;
  #pendingChars = 0;

  constructor(allowed: boolean) {
    this.#allowed = allowed;
  }

  async enter(pane: Pane | undefined, message: InputMessage): Promise<void> {
    if (!this.#allowed)
      throw new PanewireError(
        'READ_ONLY',
        'This dashboard is view-only. Start it with --allow-input to type.',
      );
    if (!pane) throw new PanewireError('PANE_GONE', 'That pane no longer exists.');
    const size = 'text' in message ? message.text.length : 1;
    if (this.#pendingChars + size > MAX_PENDING_CHARS)
      throw new PanewireError('LIMIT', 'Too much earlier input is still waiting, so this was not sent.');
    this.#pendingChars += size;
    try {
      await deliver(pane, message);
    } finally {
      this.#pendingChars -= size;
    }
  }
}

function deliver(pane: Pane, message: InputMessage): Promise<unknown> {
  if (message.type === 'press') return pane.press(message.name, { keyDelay: 0 });
  if (message.type !== 'answer') return pane[message.type](message.text);
  const { state, since, prompt } = pane.activity;
  if (state !== 'waiting' || since !== message.since || prompt !== message.prompt)
    throw new PanewireError('PANE_BUSY', 'That question is no longer open, so the answer was not sent.');
  return pane.submit(message.text);
}
