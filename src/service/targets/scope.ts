// What a caller may see and touch. Who opened a pane is kept by tmux, and who started a job by its record, so
// a scope outlives both the service and the client.

import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { builtIn } from '../../control/protocol/command-names.ts';
import type { Job, Pane, Suspension, Tmux } from '../../index.ts';
import { type Address, enclosingServer, isRemote } from '../rpc/address.ts';
import { type Caller, Failure } from '../rpc/protocol.ts';

/** The pane option that holds a pane's tags, separated by spaces. */
const TAGS_OPTION = '@panewire-tags';

export class Scope {
  /** Whether the caller is confined at all. */
  readonly confined: boolean;
  /** The one session to which it is confined, if that is its scope. */
  readonly session: string | undefined;
  readonly #caller: Caller;
  readonly #address: Address;

  constructor(caller: Caller, address: Address) {
    this.confined = caller.scope !== undefined;
    this.session = caller.scope === 'own' ? undefined : caller.scope;
    this.#caller = caller;
    this.#address = address;
    if (caller.scope === 'own' && caller.cwd === undefined)
      throw new Failure('INVALID_ARGUMENT', "The scope own needs the caller's cwd.");
  }

  /** The tag of all that clients in the caller's directory open. What a person opens on the command line has none. */
  get ownerTag(): string | undefined {
    const { client, cwd } = this.#caller;
    return cwd !== undefined && (client !== undefined || this.confined)
      ? tag('directory', resolved(cwd))
      : undefined;
  }

  /** A job's window is in a session of its own, so a job belongs to the caller's session by a tag. */
  get jobTags(): string[] {
    return [this.ownerTag, this.#sessionTag].filter((each) => each !== undefined);
  }

  /** The session in which to open a window, given the one that the caller named. */
  sessionFor(named: string | undefined): string | undefined {
    if (this.session === undefined || named === undefined || named === this.session)
      return this.session ?? named;
    throw new Failure('INVALID_ARGUMENT', `This client is confined to the session ${this.session}.`);
  }

  /** Records that the caller has opened the pane. */
  async claim(tmux: Tmux, paneId: string, tags = [this.ownerTag ?? []].flat()): Promise<void> {
    // With -q, a pane that has closed already is no failure.
    if (tags.length > 0)
      await tmux.command(builtIn('set-option'), '-pq', '-t', paneId, TAGS_OPTION, tags.join(' '));
  }

  /** The panes that the caller may reach. A confined one never reaches the pane in which it runs itself. */
  async panes(tmux: Tmux): Promise<Pane[]> {
    if (!this.confined) return tmux.panes;
    const tagged = await panesTagged(tmux, this.#requiredTag);
    const session = this.session === undefined ? undefined : tmux.session(this.session);
    const inScope = (pane: Pane): boolean =>
      tagged.has(pane.id) || pane.window.sessions.some((each) => each === session);
    return tmux.panes.filter((pane) => inScope(pane) && !this.runsIn(pane));
  }

  /** The ids of the panes that clients in the caller's directory have opened. */
  owned(tmux: Tmux): Promise<Set<string>> {
    return panesTagged(tmux, this.ownerTag);
  }

  /** Whether the caller itself runs in this pane. Agents often keep TMUX_PANE from the servers that they start. */
  runsIn({ id, pid }: Pane): boolean {
    const { env = {}, ancestors = [] } = this.#caller;
    const { target, server } = this.#address;
    if (isRemote(target)) return false;
    return ancestors.includes(pid) || (env.TMUX_PANE === id && enclosingServer(env) === server);
  }

  ownsSuspended({ options }: Suspension): boolean {
    return options[TAGS_OPTION]?.split(' ').includes(this.ownerTag ?? '') ?? false;
  }

  includesSuspended(suspended: Suspension): boolean {
    if (!this.confined) return true;
    return this.session === undefined ? this.ownsSuspended(suspended) : suspended.session === this.session;
  }

  includesJob({ tags }: Job): boolean {
    return !this.confined || tags.includes(this.#requiredTag ?? '');
  }

  get #sessionTag(): string | undefined {
    return this.session === undefined ? undefined : tag('session', this.session);
  }

  get #requiredTag(): string | undefined {
    return this.#sessionTag ?? this.ownerTag;
  }
}

async function panesTagged(tmux: Tmux, wanted: string | undefined): Promise<Set<string>> {
  if (wanted === undefined) return new Set();
  const filter = `#{m:*${wanted}*,#{${TAGS_OPTION}}}`;
  return new Set(await tmux.command(builtIn('list-panes'), '-a', '-f', filter, '-F', '#{pane_id}'));
}

/** A hash, so that a tag is one plain word whatever the name holds. */
function tag(kind: 'directory' | 'session', name: string): string {
  return `${kind}-${createHash('sha256').update(name).digest('hex').slice(0, 32)}`;
}

function resolved(directory: string): string {
  try {
    return realpathSync.native(directory);
  } catch {
    return directory;
  }
}
