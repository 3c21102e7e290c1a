/** Commands that answer at once with exactly one block, each with its short form if it has one. */
const SINGLE_BLOCK = `
  break-pane:breakp capture-pane:capturep clear-history:clearhist copy-mode delete-buffer:deleteb
  display-message:display has-session:has join-pane:joinp kill-pane:killp kill-session kill-window:killw
  link-window:linkw list-buffers:lsb list-clients:lsc list-keys:lsk list-panes:lsp list-sessions:ls
  list-windows:lsw move-window:movew new-session:new new-window:neww paste-buffer:pasteb pipe-pane:pipep
  refresh-client:refresh rename-session:rename rename-window:renamew resize-pane:resizep
  resize-window:resizew respawn-pane:respawnp respawn-window:respawnw rotate-window:rotatew
  select-layout:selectl select-pane:selectp select-window:selectw send-keys:send set-buffer:setb
  set-environment:setenv set-option:set show-buffer:showb show-environment:showenv show-options:show
  split-window:splitw swap-pane:swapp swap-window:swapw switch-client:switchc unlink-window:unlinkw`;

/** The other commands that panewire sends or has to recognise. */
const OTHERS = `
  attach-session:attach command-prompt confirm-before:confirm detach-client:detach display-menu:menu
  display-panes:displayp display-popup:popup if-shell:if kill-server list-commands:lscm load-buffer:loadb
  move-pane:movep new-pane:newp run-shell:run save-buffer:saveb show-hooks show-messages:showmsgs
  show-window-options:showw source-file:source start-server:start wait-for:wait`;

const singleBlock = readTable(SINGLE_BLOCK);
const known = new Map([...singleBlock, ...readTable(OTHERS)]);
const fullNames = [...new Set(known.values())];

const takesWindows = new Set<string | undefined>(
  fullNames.filter((name) => /^(kill|unlink|link|move|join|break)-/.test(name)),
);
const movesClient = new Set<string | undefined>(['attach-session', 'switch-client']);
const actsOnClient = new Set<string | undefined>(['new-session', 'refresh-client', 'switch-client']);

function readTable(table: string): Map<string, string> {
  const fullNames = new Map<string, string>();
  for (const entry of table.trim().split(/\s+/)) {
    const names = entry.split(':');
    for (const name of names) fullNames.set(name, names[0] as string);
  }
  return fullNames;
}

/** The full name of the known command that `name` is, or abbreviates. */
export function fullName(name: string): string | undefined {
  const exact = known.get(name);
  if (exact) return exact;
  const candidates = fullNames.filter((full) => full.startsWith(name));
  return candidates.length === 1 ? candidates[0] : undefined;
}

/** Whether the command can take away a session's last window. */
export function mayEndSession(name: string): boolean {
  return takesWindows.has(fullName(name));
}

/** Whether the command acts on the client that sends it, or can end that client's session. */
export function concernsSender(name: string): boolean {
  return actsOnClient.has(fullName(name)) || mayEndSession(name);
}

/** Whether the command may take the client that sends it to another session. */
export function movesSender(name: string): boolean {
  return movesClient.has(fullName(name));
}

export function givesOneBlock(name: string): boolean {
  return singleBlock.has(name);
}

// tmux first looks a name up among the user's aliases (`command-alias`), exactly, and then accepts any clear
// prefix of a built-in command. So panewire spells each command in a way that no alias has: at first with a
// prefix that nobody would choose, such as `list-windo`. Any spelling suits any server, so all share the choice.

const spellings = new Map<string, string>();
const aliasesSeen = new Set<string>();

/** Every name under which tmux finds the command, the least likely alias first. */
export function spellingsOf(full: string): string[] {
  const prefixes: string[] = [];
  // Two letters of the last word keep a prefix clear of the commands that the tables above leave out.
  for (let end = full.length - 2; end >= full.lastIndexOf('-') + 3; end--) prefixes.push(full.slice(0, end));
  const listed = [...known.keys()].filter((name) => known.get(name) === full);
  return [...prefixes, full.slice(0, -1), ...listed].filter((name) => fullName(name) === full);
}

/** A spelling of a known command that reaches the built-in one, and not an alias. Other names stay as they are. */
export function builtIn(name: string): string {
  const full = known.get(name);
  if (!full) return name;
  let spelling = spellings.get(full);
  if (!spelling) {
    spelling = spellingsOf(full)[0] as string;
    spellings.set(full, spelling);
  }
  return spelling;
}

/** The full name, unless a server has an alias for it: for a process's arguments, which people read, and for `command`. */
export function unaliased(full: string): string {
  return aliasesSeen.has(full) ? builtIn(full) : full;
}

export function isKnown(name: string): boolean {
  return known.has(name);
}

/** Has `builtIn` avoid these aliases from now on. Gives the commands for which they leave no spelling. */
export function avoidAliases(aliases: ReadonlySet<string>): string[] {
  const captured: string[] = [];
  for (const alias of aliases) if (fullName(alias)) aliasesSeen.add(alias);
  for (const full of new Set([...aliases].flatMap((alias) => fullName(alias) ?? []))) {
    const free = spellingsOf(full).filter((name) => !aliases.has(name));
    const spelling = free.find((name) => !aliasesSeen.has(name)) ?? free[0];
    if (spelling) spellings.set(full, spelling);
    else captured.push(full);
  }
  return captured;
}

/** The names that the lines of `show-options -s command-alias` define. */
export function readAliases(lines: readonly string[]): Set<string> {
  return new Set(lines.flatMap((line) => /^command-alias\[\S+ ["']?([^=]+)=/.exec(line)?.[1] ?? []));
}
