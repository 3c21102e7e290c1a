# shellcheck shell=sh
# Holds the attach lock until its input ends. Prints "locked." once it has the lock, or "." if it gave up.
# It follows lock.sh.

lock && printf locked
printf .
read -r _
