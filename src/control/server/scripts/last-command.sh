# shellcheck shell=sh disable=SC2154
# Prints the start of the newest line in tmux's message log about a command of one client.
# Arguments: a tmux command line that prints the log. pw_client: the client's name.

"$@" | grep -E "^[^ ]* $pw_client(\[[^ ]*\])? command: " | head -n 1 | cut -c 1-200
