// The dialogs that start, rename and close a pane.

import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { type HostView, MAX_COMMAND_CHARS, MAX_NAME_CHARS } from '../protocol.ts';
import { model } from './client.ts';
import { focusCard } from './focus.ts';
import { nameOf, statusOf, whereabouts } from './labels.ts';
import { Modal } from './modal.tsx';
import type { Place } from './model.ts';
import { request } from './requests.ts';
import { Store, useStore } from './store.ts';

export const form = new Store<{ kind: 'start' } | { kind: 'rename' | 'close'; place: Place } | undefined>(
  undefined,
);

/** Gives what was entered in the field with this name. */
type Entries = (name: string) => string;

export function OpenForm(): JSX.Element | null {
  const open = useStore(form);
  if (!open) return null;
  if (open.kind === 'start') return <StartForm hosts={model.value.hosts} />;
  return open.kind === 'rename' ? <RenameForm place={open.place} /> : <CloseForm place={open.place} />;
}

function StartForm({ hosts }: { hosts: readonly HostView[] }): JSX.Element {
  const firstUp = hosts.findIndex(({ status }) => status === 'up');
  const [host, setHost] = useState(Math.max(0, firstUp));
  const sessions = hosts[host]?.sessions ?? [];
  const start = async (entry: Entries): Promise<void> => {
    const [session, name, command] = [entry('session'), entry('name'), entry('command')];
    const { key } = await request({
      type: 'start',
      host,
      session,
      name,
      command,
      directory: entry('directory'),
    });
    if (key !== undefined) requestAnimationFrame(() => focusCard(key));
  };
  return (
    <Form title="Start a pane" verb="Start" onSubmit={start}>
      <Field label="Command" name="command" placeholder="A shell" maxLength={MAX_COMMAND_CHARS} autofocus />
      <Field label="Directory" name="directory" placeholder="~" maxLength={MAX_COMMAND_CHARS} />
      <div class="side-by-side">
        <Field label="Name" name="name" placeholder="Automatic" />
        <Field key={host} label="Session" name="session" defaultValue={sessions[0]?.name} list="sessions" />
      </div>
      <datalist id="sessions">
        {sessions.map(({ id, name }) => (
          <option key={id} value={name} />
        ))}
      </datalist>
      {hosts.length > 1 && (
        <label>
          Host
          <select value={host} onChange={({ currentTarget }) => setHost(Number(currentTarget.value))}>
            {hosts.map(({ name, status }, index) => (
              <option key={index} value={index} disabled={status !== 'up'}>
                {name}
              </option>
            ))}
          </select>
        </label>
      )}
    </Form>
  );
}

function RenameForm({ place: { window, pane } }: { place: Place }): JSX.Element {
  const rename = (entry: Entries): Promise<unknown> =>
    request({ type: 'rename', key: pane.key, name: entry('name') });
  return (
    <Form title="Rename" verb="Rename" onSubmit={rename}>
      <Field label="Name" name="name" defaultValue={window.name} required autofocus />
      {window.panes.length > 1 && (
        <p>The name is the window's, so all {window.panes.length} of its panes get it.</p>
      )}
    </Form>
  );
}

function CloseForm({ place }: { place: Place }): JSX.Element {
  const { pane } = place;
  const status = statusOf(pane);
  const doing =
    status === 'waiting' ? 'is waiting for an answer' : status === 'busy' ? 'is at work' : 'is open';
  const close = (): Promise<unknown> => request({ type: 'close', key: pane.key, confirmed: true });
  return (
    <Form title={`Close “${nameOf(place)}”?`} verb="Close pane" destroys onSubmit={close}>
      <p>
        <code>{pane.program}</code> {doing} in {whereabouts(place)}. Closing the pane ends it.
      </p>
    </Form>
  );
}

interface FormProps {
  title: string;
  verb: string;
  destroys?: boolean;
  onSubmit(entry: Entries): Promise<unknown>;
  children: ComponentChildren;
}

/** It stays open until the server has done what it asks, and shows a refusal. */
function Form({ title, verb, destroys, onSubmit, children }: FormProps): JSX.Element {
  const [sending, setSending] = useState(false);
  const [refusal, setRefusal] = useState('');
  const [own] = useState(form.value);
  const close = (): void => void (form.value === own && form.set(undefined));
  const submit = (event: Event): void => {
    event.preventDefault();
    const data = new FormData(event.currentTarget as HTMLFormElement);
    setSending(true);
    onSubmit((name) => String(data.get(name) ?? '').trim()).then(close, ({ message }: Error) => {
      setRefusal(message);
      setSending(false);
    });
  };
  return (
    <Modal class="form" label={title} onClose={close}>
      <form onSubmit={submit}>
        <h2>{title}</h2>
        {children}
        {refusal && <p role="alert">{refusal}</p>}
        <footer>
          <button type="button" class="secondary" onClick={close}>
            Cancel
          </button>
          <button type="submit" class={destroys ? 'primary destroys' : 'primary'} disabled={sending}>
            {verb}
          </button>
        </footer>
      </form>
    </Modal>
  );
}

interface FieldProps {
  label: string;
  name: string;
  placeholder?: string;
  defaultValue?: string;
  list?: string;
  maxLength?: number;
  required?: boolean;
  autofocus?: boolean;
}

function Field({ label, list, ...input }: FieldProps): JSX.Element {
  return (
    <label>
      {label}
      <input
        type="text"
        maxLength={MAX_NAME_CHARS}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        onFocus={({ currentTarget }) => currentTarget.select()}
        list={list as string}
        {...input}
      />
    </label>
  );
}
