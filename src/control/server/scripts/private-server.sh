# shellcheck shell=sh disable=SC2154
# Starts a private server, prints the errors in its config file and then pw_ready, and ends the server once
# this script's input ends.
# Arguments: tmux and the flags that find the server. pw_socket: the server's socket.
# The commands' names are cut short, so that no alias in a config file is likely to capture them.

# The server outlives its last session and client, and keeps more history than tmux's 2,000 lines.
"$@" start-serv \; source-fi /dev/null \; set-opti -g exit-empty off \; set-opti -g exit-unattached off \; \
  set-opti -g history-limit 50000 </dev/null || exit
trap '' HUP PIPE
echo "$pw_ready"
read -r _
"$@" kill-serv
rm -f "$pw_socket"
