import type { Activity, Pane, PaneJson } from '../../index.ts';

/** A pane's fields and its activity, side by side. */
export interface PaneSummary extends Partial<Omit<PaneJson, 'activity'>>, Activity {
  id: string;
  /** Its window's name. */
  name: string;
  window?: string;
  session?: string;
  /** It is saved and closed, so it has no window, size or process. */
  suspended?: true;
}

/** `activity` is the one that a wait has ended on, where the pane may have moved on since. */
export function summarize(pane: Pane, activity: Activity = pane.activity): PaneSummary {
  const { id, activity: _now, ...fields } = pane.toJSON();
  const { window } = pane;
  return {
    id,
    name: window.name,
    ...activity,
    ...fields,
    exitCode: fields.exitCode ?? activity.exitCode,
    window: window.id,
    session: window.sessions[0]?.name,
  };
}

/** The commands that make sense for a pane in this state. */
export function hintsFor({ id, activity }: Pane): string[] {
  return {
    busy: [`panewire wait ${id} --idle`, `panewire glance ${id}`, `panewire key ${id} Ctrl-c`],
    waiting: waysToAnswer(id, activity),
    idle: [`panewire glance ${id}`, `panewire run --pane ${id} -- COMMAND`],
    exited: [`panewire read ${id} --all`, `panewire respawn ${id}`, `panewire kill ${id}`],
    unknown: [`panewire status ${id}`],
  }[activity.state];
}

function waysToAnswer(id: string, { promptKind, choices, waitingIn }: Activity): string[] {
  const read = `panewire read ${id}`;
  if (promptKind === 'menu' && choices) return [`panewire choose ${id} LABEL`, read];
  if (promptKind === 'menu') return [read, `panewire key ${id} Down Enter --wait-idle`];
  if (waitingIn === 'repl') return [`panewire ask ${id} TEXT`, read];
  return [`panewire submit ${id} ${promptKind === 'password' ? '-' : 'ANSWER'} --wait-idle`, read];
}
