import type { JSX } from 'preact';
import type { HostView } from '../protocol.ts';
import { arrange, type HostGroup, type SessionGroup, textIn } from './arrange.ts';
import { Card } from './card.tsx';
import { Icon } from './icons.tsx';
import { counted, statusOf } from './labels.ts';
import type { Model, Place } from './model.ts';
import { Blank } from './notices.tsx';
import { dismiss } from './requests.ts';
import { Row } from './row.tsx';
import { HistorySearch, useScreenMatches } from './search.tsx';
import { useStore } from './store.ts';
import { view } from './view.ts';

interface Props {
  model: Model;
  filter: string;
  live: boolean;
}

export function Overview({ model, filter, live }: Props): JSX.Element {
  const { urgent, hosts } = arrange(model, filter, useScreenMatches(filter));
  const text = textIn(filter);
  const filtering = filter.trim() !== '';
  const listed = hosts.filter(
    ({ host, sessions }) => !filtering || sessions.length > 0 || host.status !== 'up',
  );
  return (
    <main data-view={useStore(view)}>
      {text && <HistorySearch key={text} text={text} model={model} />}
      {urgent.length > 0 && <NeedsYou places={urgent} live={live} />}
      {listed.map((group) => (
        <Host key={hosts.indexOf(group)} group={group} live={live} />
      ))}
      {hosts.every(({ matching }) => matching === 0) && <NoCards model={model} filter={filter} />}
    </main>
  );
}

function NeedsYou({ places, live }: { places: readonly Place[]; live: boolean }): JSX.Element {
  const finished = places.filter(({ pane }) => statusOf(pane) !== 'waiting');
  const dismissFinished = (): void => {
    for (const { pane } of finished) dismiss(pane);
  };
  return (
    <section class="needs-you" aria-label="Needs you">
      <header class="heading">
        <h2>Needs you</h2>
        <span class="count">{places.length}</span>
        {finished.length > 0 && (
          <button type="button" onClick={dismissFinished}>
            Dismiss {finished.length} finished
          </button>
        )}
      </header>
      <div class="grid">
        <Panes places={places} live={live} />
      </div>
    </section>
  );
}

function Host({
  group: { host, sessions, matching },
  live,
}: {
  group: HostGroup;
  live: boolean;
}): JSX.Element {
  const above = matching - sessions.reduce((total, { places }) => total + places.length, 0);
  return (
    <section class="host" aria-label={host.name} data-host={host.status}>
      <header class="heading">
        <Icon name="host" />
        <h2>{host.name}</h2>
        {host.status === 'up' && (
          <span class="aside">{counted(matching, 'pane') + (above > 0 ? `, ${above} shown above` : '')}</span>
        )}
      </header>
      {host.status !== 'up' && <Absence host={host} />}
      <div class="grid">
        {view.value === 'list' ? (
          <Panes places={sessions.flatMap(({ places }) => places)} live={live} />
        ) : (
          sessions.map((group) => <Session key={group.session.id} group={group} live={live} />)
        )}
      </div>
    </section>
  );
}

function Absence({ host: { status, reason } }: { host: HostView }): JSX.Element {
  return (
    <div class="absence" role="status">
      <span class="badge" data-status={status === 'down' ? 'failed' : 'unknown'}>
        <Icon name={status === 'down' ? 'down' : 'unknown'} />
        <b>{status === 'down' ? 'Down' : 'Connecting'}</b>
      </span>
      <p>{reason}</p>
      {status === 'down' && <span class="aside">It will come back by itself.</span>}
    </div>
  );
}

/** Small sessions share a row. Within one, a window's panes stand together. */
function Session({ group: { session, places }, live }: { group: SessionGroup; live: boolean }): JSX.Element {
  return (
    <section class="session" aria-label={session.name} style={{ '--cards': places.length }}>
      <h3>{session.name}</h3>
      <Panes places={places} live={live} />
    </section>
  );
}

function Panes({ places, live }: { places: readonly Place[]; live: boolean }): JSX.Element {
  const Item = view.value === 'list' ? Row : Card;
  return (
    <>
      {places.map((place) => (
        <Item key={place.pane.key} place={place} live={live} />
      ))}
    </>
  );
}

function NoCards({ model: { hosts, places }, filter }: Omit<Props, 'live'>): JSX.Element {
  if (places.size > 0) {
    return (
      <Blank icon="search" title={`No pane matches “${filter.trim()}”`}>
        <p>Filter by host, session, window, program, directory, port, state or text on the screen.</p>
      </Blank>
    );
  }
  if (hosts.every(({ status }) => status === 'connecting'))
    return <Blank icon="unknown" title="Connecting…" />;
  return (
    <Blank icon="terminal" title="No panes yet">
      <p>
        Start one with <code>tmux</code> or <code>panewire new</code>, and it will appear here.
      </p>
    </Blank>
  );
}
