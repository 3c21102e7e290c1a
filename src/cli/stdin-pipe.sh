# Copies standard input into a named pipe, after printing the pipe's path.
folder=$(mktemp -d "${TMPDIR:-/tmp}/panewire-stdin.XXXXXX") || exit
mkfifo "$folder/pipe" || exit
printf '%s\n' "$folder/pipe"
# This waits until the command has opened the other end. After that, the pipe needs no name.
exec >"$folder/pipe"
rm -r "$folder"
exec cat
