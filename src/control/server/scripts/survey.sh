# shellcheck shell=sh disable=SC2154
# Prints where tmux is and its version, then the server's answer or else tmux's complaint, then pw_end.
# Arguments: tmux, the flags that find the server, and the commands that ask it.
# pw_search: not empty if tmux should also be looked for outside PATH.

exec </dev/null
pw_tmux=$1
shift

# ssh runs commands in a shell that is no login shell, whose PATH lacks what a package manager adds.
if [ -n "$pw_search" ] && ! command -v "$pw_tmux" >/dev/null; then
  for pw_folder in /opt/homebrew/bin /usr/local/bin /opt/local/bin /home/linuxbrew/.linuxbrew/bin \
    "$HOME/.local/bin" "$HOME/.nix-profile/bin" /run/current-system/sw/bin ''; do
    [ ! -x "$pw_folder/tmux" ] || break
  done
  if [ -n "$pw_folder" ]; then
    pw_tmux=$pw_folder/tmux
  else
    pw_tmux=$("${SHELL:-sh}" -l -c 'command -v tmux' 2>/dev/null | grep '^/.*tmux$' | tail -n 1)
  fi
fi

printf '%s\n' "$pw_tmux"
"$pw_tmux" -V &
# Without TMUX_PANE, a command with no target means the session that was used last.
unset TMUX_PANE
# The two processes run side by side, and their answers are printed in order.
pw_answer=$(LC_MESSAGES=C "$pw_tmux" "$@" 2>&1)
wait
printf '%s\n' "$pw_answer" "$pw_end"
