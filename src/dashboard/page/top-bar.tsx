import type { JSX } from 'preact';
import { MAX_NAME_CHARS } from '../protocol.ts';
import { canNotify, notifying, toggleNotifications } from './alerts.ts';
import { settings } from './client.ts';
import { focusCard } from './focus.ts';
import { form } from './forms.tsx';
import { Icon, IconButton } from './icons.tsx';
import { groupOf, type Status } from './labels.ts';
import type { Model } from './model.ts';
import { helping } from './shortcuts.ts';
import { useStore } from './store.ts';
import { theme, toggleTheme } from './theme.ts';
import { toggleView, view } from './view.ts';

const TALLIED: readonly Status[] = ['waiting', 'failed', 'done', 'busy', 'idle'];

interface FilterProps {
  filter: string;
  onFilter(filter: string): void;
}

export function TopBar({ model, ...filtering }: FilterProps & { model: Model }): JSX.Element {
  const { allowInput } = useStore(settings);
  const other = useStore(theme) === 'dark' ? 'light' : 'dark';
  const otherView = useStore(view) === 'list' ? 'cards' : 'list';
  const notifies = useStore(notifying) === 'on';
  return (
    <header class="top-bar">
      <h1>
        <Icon name="logo" />
        panewire
      </h1>
      <Tallies model={model} {...filtering} />
      <Filter {...filtering} />
      <div class="tools">
        <span
          class="mode"
          title={
            allowInput ? 'Whoever has this link can type into panes' : 'Start with --allow-input to type'
          }
        >
          <Icon name={allowInput ? 'pen' : 'eye'} />
          {allowInput ? 'Input on' : 'View only'}
        </span>
        {allowInput && (
          <IconButton icon="plus" label="Start a pane" onClick={() => form.set({ kind: 'start' })} />
        )}
        <IconButton icon={otherView} label={`Show as ${otherView}`} onClick={toggleView} />
        {canNotify && (
          <IconButton icon="bell" label="Notify me" pressed={notifies} onClick={toggleNotifications} />
        )}
        <IconButton icon={other} label={`Switch to ${other}`} onClick={toggleTheme} />
        <IconButton icon="keyboard" label="Keyboard shortcuts" onClick={() => helping.set(true)} />
      </div>
    </header>
  );
}

/** How many panes are in each state. Each count is also a filter. */
function Tallies({ model, filter, onFilter }: FilterProps & { model: Model }): JSX.Element {
  const statuses = [...model.places.values()].map(({ pane }) => groupOf(pane));
  const down = model.hosts.filter(({ status }) => status === 'down').length;
  const showDown = (): void => document.querySelector('[data-host=down]')?.scrollIntoView();
  return (
    <nav class="tallies" aria-label="States">
      {TALLIED.map((status) => {
        const count = statuses.filter((other) => other === status).length;
        const term = `is:${status}`;
        const pressed = filter === term;
        return (
          (count > 0 || pressed) && (
            <button
              key={status}
              type="button"
              data-status={status}
              aria-pressed={pressed}
              onClick={() => onFilter(pressed ? '' : term)}
            >
              <Icon name={status} />
              <b>{count}</b> {status}
            </button>
          )
        );
      })}
      {down > 0 && (
        <button type="button" data-status="failed" onClick={showDown}>
          <Icon name="down" />
          <b>{down}</b> {down === 1 ? 'host' : 'hosts'} down
        </button>
      )}
    </nav>
  );
}

function Filter({ filter, onFilter }: FilterProps): JSX.Element {
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!['Escape', 'Enter', 'ArrowDown'].includes(event.key)) return;
    event.preventDefault();
    if (event.key === 'Escape') onFilter('');
    if (event.key === 'Enter' && event.shiftKey) {
      document.querySelector<HTMLElement>('.history-search button')?.click();
      return;
    }
    (event.target as HTMLElement).blur();
    focusCard(undefined);
  };
  return (
    <label class="filter">
      <Icon name="search" />
      <input
        type="search"
        aria-label="Filter panes"
        placeholder="Filter panes"
        autocapitalize="off"
        spellcheck={false}
        maxLength={MAX_NAME_CHARS}
        value={filter}
        onInput={({ currentTarget }) => onFilter(currentTarget.value)}
        onKeyDown={onKeyDown}
      />
      {filter === '' && <kbd>/</kbd>}
    </label>
  );
}
