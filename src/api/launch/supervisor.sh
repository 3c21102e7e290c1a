# shellcheck shell=sh
# The supervisor: a small shell that runs a pane's program and outlives it.
#
# tmux closes a pane as soon as its process exits, and drops whatever output it has not read or sent yet. So the
# supervisor prints the exit status after the program's last byte, and then lingers until panewire has seen that
# and typed the token, or until the time is up.
#
# Arguments: the start of the OSC that carries the status, as "]NUMBER;TOKEN"; the time to linger, in tenths of a
# second; and then the program with its arguments.
# Every variable starts with `pw_`, so that none changes a variable meant for the program.

# bash 3.2, the sh of macOS, does not notice a job stop unless it is interactive. macOS also has dash.
case ${BASH_VERSION-} in [1-3].*)
  unset BASH_VERSION
  # shellcheck disable=SC3028 # Only bash gets here.
  [ ! -x /bin/dash ] || exec /bin/dash -c "$BASH_EXECUTION_STRING" "$0" "$@"
  trap '' TSTP
esac

pw_osc=$1 pw_token=${1#*;} pw_linger=$2
shift 2

finish() {
  set +m
  stty -echo -icanon min 0 time "$pw_linger" || pw_linger=
  printf '\033%s;%s\007' "$pw_osc" "$pw_status"
  while [ "$pw_linger" ] && read -r pw_line && [ "${pw_line%"$pw_token"}" = "$pw_line" ]; do :; done
  exit "$pw_status"
}

# bash gives up the script when its job dies of Ctrl-C, hence the trap and the status that is set beforehand.
pw_status=130
trap finish EXIT
trap : INT QUIT

# Job control makes the program the foreground job, as tmux and Ctrl-C expect. bash needs the terminal on stderr
# for that. Opened read-only, it silences the shell's own remarks, such as "Killed".
set -m
exec 3>&2 2</dev/tty
(exec "$@" 2>&3 3>&-)
pw_status=$?

# Nobody could continue a program that Ctrl-Z has stopped, so it goes on at once.
while kill -CONT %1; do pw_status=130; fg >/dev/null; pw_status=$?; done
