# shellcheck shell=sh disable=SC2154
# Runs a control client between two relays, and detaches it under the attach lock once this script's input
# ends. It follows lock.sh.
# Arguments: tmux and the flags that find the server.
# pw_session, pw_flags: what to attach to, and how. pw_ended: a word for standard error when the client ends.
# pw_attach, pw_detach: attach-session and detach-client, in spellings that no alias has.

command -v cat >/dev/null || cat() { while IFS= read -r pw_line; do printf '%s\n' "$pw_line" || break; done; }

# On Linux, BusyBox's cat splices a socket into a pipe, and holds the pipe's lock while it waits. That would freeze
# the tmux server, which reads the pipe.
relay_input() {
  if [ -d /proc/self/task ] && command -v dd >/dev/null; then dd bs=65536 2>/dev/null; else cat; fi
}

# Passes commands on until panewire sends the client's name, as a comment.
pw_name=
read_name() {
  while IFS= read -r pw_line; do
    case $pw_line in '#'*) pw_name=${pw_line#?}; return;; esac
    printf '%s\n' "$pw_line"
  done
}

# Without a name, tmux could pick a person's client.
detach() { [ -z "$pw_name" ] || "$@" "$pw_detach" -t "$pw_name" >/dev/null 2>&1 9<&-; }

# The empty line ends whatever a login script has printed. The last stage reads on after panewire has
# stopped reading, so that tmux can exit.
echo
{ read_name; relay_input; lock; detach "$@"; } |
  { "$@" -C "$pw_attach" -E -f "$pw_flags" -t "$pw_session" 9<&-; echo "$pw_ended" >&2; } |
  { (cat); cat >/dev/null; }
