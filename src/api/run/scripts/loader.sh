# shellcheck shell=sh disable=SC2086
# Reads a script from the terminal without echo, and prints it for the calling shell to evaluate.
# It is typed as one line between single quotes, so it is terse and holds none.
# $0 tells the calling shell's syntax and status, $1 is the run's nonce, and $2 the number of lines to read.
PATH=$PATH:/bin:/usr/bin
s=$(stty -g)
# The terminal is put back even after Ctrl-C, and after 5 s without input, as when the caller has died.
trap : 2
stty sane -echo -icanon min 0 time 50
printf "\033]7771;$1;feed;;%s\a" "$0">/dev/tty
t=$(head -n $2)
stty $s
# Each line is `: WORD:`, and a script counts only if it is whole, which the nonce at its end shows.
IFS=:$IFS
case $t in *$1)printf %b ${t%"$1"};esac
