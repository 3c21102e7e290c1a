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

/** The other commands that panewire has to recognise. */
const OTHERS = `
  command-prompt confirm-before:confirm display-menu:menu display-panes:displayp display-popup:popup
  move-pane:movep if-shell:if list-commands:lscm run-shell:run show-hooks show-messages:showmsgs
  show-window-options:showw source-file:source wait-for:wait`;

const singleBlock = readTable(SINGLE_BLOCK);
const known = new Map([...singleBlock, ...readTable(OTHERS)]);

// tmux looks up a `command-alias`, which may stand for any number of commands, by its exact name, and
// then accepts any clear prefix of a built-in. So a name less its last letter gets past a user's alias.
const builtInSpellings = new Map([...known].map(([given, full]) => [given, full.slice(0, -1)]));

const takesWindows = new Set<string | undefined>(
  [...known.values()].filter((name) => /^(kill|unlink|link|move|join|break)-/.test(name)),
);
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
  const candidates = new Set([...known.values()].filter((full) => full.startsWith(name)));
  return candidates.size === 1 ? [...candidates][0] : undefined;
}

/** A spelling of a known command that reaches the built-in whatever aliases exist. */
export function builtInSpelling(name: string): string | undefined {
  return builtInSpellings.get(name);
}

/** Whether the command can take away a session's last window. */
export function mayEndSession(name: string): boolean {
  return takesWindows.has(fullName(name));
}

/** Whether the command acts on the client that sends it, or can end that client's session. */
export function concernsSender(name: string): boolean {
  return actsOnClient.has(fullName(name)) || mayEndSession(name);
}

export function givesOneBlock(name: string): boolean {
  return singleBlock.has(name);
}
