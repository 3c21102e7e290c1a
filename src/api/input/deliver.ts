// Gets exact bytes to one pane and no other. `send-keys` is the quick way, but it is copied to synchronized panes and
// swallowed by copy mode; a paste is neither, but cannot hold a NUL, and crashes tmux if the pane is dead.

import { isUtf8 } from 'node:buffer';
import { randomBytes } from 'node:crypto';
import { PanewireError } from '../../common/errors.ts';
import { ignore } from '../../common/timing.ts';
import { hasQuirk } from '../../control/protocol/quirks.ts';
import type { Command } from '../../control/protocol/quote.ts';
import { unless, wasDeclined } from '../../control/workarounds/safe-commands.ts';
import type { PaneContext } from '../context.ts';

/** For more bytes than these, a paste is quicker than `send-keys` with text or with hex. */
const MAX_LITERAL_BYTES = 2048;
const MAX_HEX_BYTES = 256;
/** tmux searches a long line again for each piece of it that arrives. */
const PASTE_CHARS = 128 * 1024;
/** With extended keys on, `send-keys -l` drops control characters. */
const ALWAYS_LITERAL = /^[ -~\r\t\x1b]*$/;
const LITERAL_WITH_CLASSIC_KEYS = /^[\x01-\x7e]*$/;

const TAKES_NO_INPUT = '#{!=:#{pane_dead}#{pane_input_off},00}';
const KEYS_GO_ASTRAY = '#{!=:#{pane_dead}#{pane_input_off}#{pane_synchronized}#{pane_in_mode},0000}';
const CONTROLS_GO_ASTRAY = `#{||:#{m:Ext*,#{pane_key_mode}},${KEYS_GO_ASTRAY}}`;

export async function deliver(pane: PaneContext, data: Buffer): Promise<void> {
  const keys = asKeys(pane, data);
  if (keys && !wasDeclined(await pane.requestAhead(keys))) return;
  if (data.includes(0) || !isUtf8(data)) return deliverBinary(pane, data);
  for (const [text] of data.toString().matchAll(new RegExp(`.{1,${PASTE_CHARS}}`, 'gsu'))) {
    await pasteBuffer(pane, Buffer.from(text));
  }
}

/** tmux logs each command with its arguments, so a `secret` gets into its buffer by another way. */
export async function pasteBuffer(
  pane: PaneContext,
  data: Buffer,
  { bracketIfAsked = false, secret = false } = {},
): Promise<void> {
  const buffer = `panewire-${randomBytes(6).toString('hex')}`;
  // -d deletes the buffer, -r keeps newlines, and -S keeps control characters.
  const flags = `-dr${bracketIfAsked ? 'p' : ''}${hasQuirk(pane.version, 'pasteSpellsOutControls') ? 'S' : ''}`;
  const paste: Command[] = [['paste-buffer', flags, '-b', buffer, '-t', pane.id]];
  // In copy mode tmux would look at that mode's screen to see whether brackets were asked for.
  if (bracketIfAsked) paste.unshift(leaveModes(pane.id));
  try {
    if (secret) await pane.loadSecret(buffer, data);
    const fill: Command[] = secret ? [] : [['set-buffer', '-b', buffer, '--', data.toString()]];
    await orExplain(pane, pane.requestAhead(...fill, unless(pane.id, TAKES_NO_INPUT, paste)));
  } catch (error) {
    await pane.requestOfServer(['delete-buffer', '-b', buffer]).catch(ignore);
    throw error;
  }
}

function asKeys({ id, live }: PaneContext, data: Buffer): Command | undefined {
  if (data.length > MAX_LITERAL_BYTES) return undefined;
  const text = data.toString('latin1');
  const literal: Command = ['send-keys', '-l', '-t', id, '--', text];
  if (ALWAYS_LITERAL.test(text)) return unless(id, KEYS_GO_ASTRAY, [literal]);
  const classic = live?.mirror.modes.extendedKeys === 0 && LITERAL_WITH_CLASSIC_KEYS.test(text);
  if (classic) return unless(id, CONTROLS_GO_ASTRAY, [literal]);
  return data.length <= MAX_HEX_BYTES ? unless(id, KEYS_GO_ASTRAY, [asHex(id, data)]) : undefined;
}

function asHex(paneId: string, data: Buffer): Command {
  return ['send-keys', '-H', '-t', paneId, ...Array.from(data, (byte) => byte.toString(16))];
}

/** Only `send-keys` can carry such bytes, so the pane stops being synchronized for just that one step. */
async function deliverBinary(pane: PaneContext, data: Buffer): Promise<void> {
  const option = ['-p', '-t', pane.id, 'synchronize-panes'];
  const [[own] = []] = await pane.request(['show-options', '-qv', ...option]);
  const restore: Command = own ? ['set-option', ...option, own] : ['set-option', '-u', ...option];
  for (let start = 0; start < data.length; start += MAX_HEX_BYTES) {
    const keys = asHex(pane.id, data.subarray(start, start + MAX_HEX_BYTES));
    const step: Command[] = [leaveModes(pane.id), ['set-option', ...option, 'off'], keys, restore];
    await orExplain(pane, pane.request(unless(pane.id, TAKES_NO_INPUT, step)));
  }
}

function leaveModes(paneId: string): Command {
  return ['copy-mode', '-q', '-t', paneId];
}

async function orExplain(pane: PaneContext, attempt: Promise<string[][]>): Promise<void> {
  if (!wasDeclined(await attempt)) return;
  await pane.refresh();
  if (pane.gone) throw pane.gone;
  if (pane.state.dead)
    throw new PanewireError('PANE_GONE', `The program in pane ${pane.id} has exited; respawn it first.`);
  throw new PanewireError(
    'PANE_BUSY',
    `Input to pane ${pane.id} is switched off; "select-pane -e" switches it on.`,
  );
}
