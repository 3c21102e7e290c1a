#!/bin/sh
# Describes the shell that started this script. Standard input is that shell's `env -0`. The result goes to
# the file "$0.out", as seven fields in hex, so that any byte can be read back.
PATH=$PATH:/usr/bin:/bin
exec >"$0.out" 2>/dev/null
field() { od -An -v -tx1; echo :; }
words() { cat "/proc/$1/cmdline" || ps -ww -o args= -p "$1"; }
grandparent=$(sed -n 's/^PPid://p' /proc/$PPID/status || ps -o ppid= -p $PPID)
grandparent=$((grandparent))

field
pwd | field
echo $PPID $grandparent | field
words $PPID | field
words $grandparent | field
readlink /proc/$PPID/exe | field
umask | field
