import type { Activity, Pane, PaneJson } from '../index.ts';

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

export function summarize(pane: Pane): PaneSummary {
  const { id, activity, ...fields } = pane.toJSON();
  const { window } = pane;
  return {
    id,
    name: window.name,
    ...activity,
    ...fields,
    window: window.id,
    session: window.sessions[0]?.name,
  };
}

/** The commands that make sense for a pane in this state. */
export function hintsFor({ id, activity: { state, promptKind } }: Pane): string[] {
  const menu = [`panewire read ${id}`, `panewire key ${id} Down Enter --wait-idle`];
  const answer = promptKind === 'password' ? '-' : 'ANSWER';
  return {
    busy: [`panewire wait ${id} --idle`, `panewire glance ${id}`, `panewire key ${id} Ctrl-c`],
    waiting:
      promptKind === 'menu' ? menu : [`panewire submit ${id} ${answer} --wait-idle`, `panewire read ${id}`],
    idle: [`panewire glance ${id}`, `panewire run --pane ${id} -- COMMAND`],
    exited: [`panewire read ${id} --all`, `panewire kill ${id}`],
    unknown: [`panewire status ${id}`],
  }[state];
}
