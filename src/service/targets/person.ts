import { builtIn } from '../../control/protocol/command-names.ts';
import type { Pane, Tmux } from '../../index.ts';

/**
 * The name of the client of the person who was active last: among those who look at the caller's own pane's
 * session, if any do. tmux's own choice could be one of panewire's control clients.
 */
export async function personsClient(tmux: Tmux, callersPane: Pane | undefined): Promise<string | undefined> {
  const format = '#{client_control_mode} #{client_activity} #{session_id} #{client_name}';
  const clients = (await tmux.command(builtIn('list-clients'), '-F', format))
    .map((line) => line.split(' '))
    .filter(([controlMode]) => controlMode === '0')
    .map(([, activity, session, ...name]) => ({ activity: Number(activity), session, name: name.join(' ') }))
    .sort((a, b) => b.activity - a.activity);
  const nearby = clients.find(({ session }) => callersPane?.window.sessions.some(({ id }) => id === session));
  return (nearby ?? clients[0])?.name;
}
