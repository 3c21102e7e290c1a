# shellcheck shell=sh
# Prints "ready", and then has tmux read the rest of this script's input.
# Arguments: a tmux command line that fills a buffer from standard input.

echo ready
"$@"
