#!/bin/sh
# Makes a private folder named "$1" and prints its path. The folder is removed when standard input ends, which
# it also does if panewire is killed, so the variables in it never outlast a suspend or a restore.
folder=${TMPDIR:-/tmp}/$1
mkdir -m 700 -- "$folder" || exit
trap 'rm -rf -- "$folder"' EXIT
trap exit HUP INT PIPE TERM
printf '%s\n' "$folder"
read -r _
