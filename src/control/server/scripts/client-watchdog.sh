# shellcheck shell=sh disable=SC2154
# Ends a local control client, under the attach lock, once this script's input ends: when panewire closes the
# client, or dies. It follows lock.sh.
# Arguments: tmux and the flags that find the server. pw_client: the client's process id.
# pw_has_session: that command, in a spelling that no alias has.
# Descriptors 3 and 4 are the client's pipes. While they are open, the client cannot see its input end.

read -r _
lock
# SIGKILL is the one way out that unread output cannot block.
kill -9 "-$pw_client"
# The lock is kept for one more round trip, by when the server has dropped the client.
"$@" "$pw_has_session" 3>&- 4>&- 9<&-
