# shellcheck shell=sh disable=SC2154
# Runs a line of commands in an ordinary tmux client, and kills that client if this script's input ends first.
# Arguments: a tmux command line that reads commands from standard input. pw_commands: the line.

exec 3<&0
printf '%s\n' "$pw_commands" | "$@" 3<&- &
pw_client=$!
{ read -r _ <&3; kill -9 $pw_client; } >/dev/null 2>&1 &
pw_watchdog=$!
wait $pw_client 2>/dev/null
pw_status=$?
kill $pw_watchdog 2>/dev/null
wait $pw_watchdog 2>/dev/null
exit $pw_status
