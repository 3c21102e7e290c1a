import { layoutPanes } from '../../src/control/protocol/layout.ts';

const FORMAT = [
  'session_id session_name window_index window_id window_name window_active window_zoomed_flag',
  'pane_id pane_active pane_width pane_height pane_pid pane_title',
]
  .join(' ')
  .replace(/\w+/g, '#{$&}');

/** One line for each pane of each session, as an outside tmux command lists them. */
export const treeOfServer = (server) => server.run('list-panes', '-a', '-F', FORMAT).split('\n');

/** The same lines from the model. */
export function treeOfModel(tmux) {
  return tmux.toJSON().sessions.flatMap((session) =>
    session.windows.flatMap((window) =>
      window.panes.map((pane) => {
        const active = window.id === session.activeWindow;
        const place = [
          session.id,
          session.name,
          window.index,
          window.id,
          window.name,
          +active,
          +window.zoomed,
        ];
        const inLayout = layoutPanes(window.layout).some(({ paneId }) => paneId === pane.id);
        const id = inLayout ? pane.id : 'missing from the layout';
        return [
          ...place,
          id,
          +(pane.id === window.activePane),
          pane.cols,
          pane.rows,
          pane.pid,
          pane.title,
        ].join(' ');
      }),
    ),
  );
}
