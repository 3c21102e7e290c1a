// Tells the server which panes are on view, and passes their frames to the terminals that show them.

import { type Frame, MAX_VISIBLE_PANES, type PaneKey } from '../../protocol.ts';
import { lastFrame, link, send } from '../client.ts';
import type { FrameThrottle } from './frame-throttle.ts';

export interface Display {
  readonly throttle: FrameThrottle;
  draw(frame: Frame): Promise<void>;
}

const displays = new Map<Display, PaneKey>();
/** The server sends a frame only after a change, so a pane that moves to another display brings its screen from here. */
const frames = new Map<PaneKey, Frame>();
let asking = false;

/** Streams the pane to the display, until the returned function is called. */
export function stream(key: PaneKey, display: Display): () => void {
  displays.set(display, key);
  const frame = frames.get(key);
  if (frame) void display.draw(frame);
  askSoon();
  return () => {
    displays.delete(display);
    askSoon();
  };
}

function askSoon(): void {
  if (asking) return;
  asking = true;
  queueMicrotask(() => {
    asking = false;
    const keys = document.hidden ? [] : [...new Set(displays.values())].slice(0, MAX_VISIBLE_PANES);
    for (const key of frames.keys()) if (!keys.includes(key)) frames.delete(key);
    send({ type: 'show', keys });
  });
}

async function deliver(frame: Frame): Promise<void> {
  const targets = [...displays].flatMap(([display, key]) => (key === frame.key ? [display] : []));
  if (targets.length > 0 && !isShowing(frame)) {
    frames.set(frame.key, frame);
    await Promise.all(targets.map((display) => display.draw(frame)));
  }
  // With no display left, the server has been told to stop, and awaits nothing.
  targets[0]?.throttle.drawn(frame.key);
}

function isShowing({ key, cols, rows, data }: Frame): boolean {
  const shown = frames.get(key);
  return shown?.data === data && shown.cols === cols && shown.rows === rows;
}

lastFrame.follow((frame) => frame && void deliver(frame));
link.follow(askSoon);
document.addEventListener('visibilitychange', askSoon);
