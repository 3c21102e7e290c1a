# shellcheck shell=sh disable=SC2154
# Defines `lock`, which takes the attach lock and holds it until this script and its children have ended.
# pw_lock_folder: the folder of tmux's socket.

# With `command`, a folder that cannot be opened does not end the script.
command exec 9<"$pw_lock_folder"

# It gives up after 10 seconds, so that a holder that has been stopped cannot keep everyone out for ever.
# macOS has perl but no flock. BusyBox's flock has neither -w nor -V, and has to wait without a limit.
lock() {
  flock -w 10 9 ||
    perl -e 'alarm 10; open(L, "<&=9") and flock(L, 2) or exit 1' ||
    { ! flock -V && flock 9; }
} </dev/null >/dev/null 2>&1
