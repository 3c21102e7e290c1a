import { PanewireError } from '../../../src/common/errors.ts';
import { Mirror } from '../../../src/model/screen/mirror.ts';

/** A channel whose replies the test gives, so that it can put them anywhere in the stream. */
export function scriptedChannel({ cols, rows }) {
  const waiting = [];
  const fields = {
    pane_width: cols,
    pane_height: rows,
    scroll_region_lower: rows - 1,
    wrap_flag: 1,
    cursor_flag: 1,
  };
  const answer = (lines, [name, ...args]) => {
    const values = { ...fields, cursor_x: lines.at(-1).length, cursor_y: lines.length - 1 };
    if (name === 'display-message')
      return [args.at(-1).replace(/#\{(.*?)\}/g, (_, field) => values[field] ?? '')];
    if (name !== 'capture-pane' || /a|P/.test(args[0])) return [];
    return Array.from({ length: rows }, (_, y) => lines[y] ?? '');
  };
  return {
    version: '3.3a',
    waiting,
    send: (commands, onReply) => waiting.push({ commands, onReply }),
    /** Answers the oldest request as a tmux that shows `lines`, with the cursor at their end. */
    reply(...lines) {
      const { commands, onReply } = waiting.shift();
      onReply(
        undefined,
        commands.map((command) => answer(lines.length > 0 ? lines : [''], command)),
      );
    },
    fail: () => waiting.shift().onReply(new PanewireError('COMMAND_FAILED', 'no such pane'), []),
  };
}

/** A live, blank mirror with no tmux behind it. */
export async function scriptedMirror({ cols = 20, rows = 4, version = '3.3a' } = {}) {
  const mirror = await Mirror.create('%0', version, { cols, rows });
  const channel = scriptedChannel({ cols, rows });
  const attached = mirror.attach(channel);
  channel.reply();
  channel.reply();
  await attached;
  const feed = (bytes, ageMs = 0) => mirror.receive(Buffer.from(bytes), ageMs);
  return { mirror, channel, feed };
}
