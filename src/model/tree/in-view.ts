import type { PaneState, Tree } from './state.ts';

/** Whether a person has the pane on their screen. */
export function isInView({ sessions, windows }: Tree, pane: PaneState): boolean {
  const window = windows.get(pane.windowId);
  if (!window || (window.zoomed && window.activePaneId !== pane.id)) return false;
  return window.sessionIds.some((sessionId) => {
    const session = sessions.get(sessionId);
    return session?.activeWindowId === window.id && session.attached > 0;
  });
}
