# shellcheck shell=sh disable=SC2086,SC2046
# Prints the parts of Linux's /proc that `foregroundJob` reads, as tagged lines for `RemoteFiles`.
# It uses the shell's own commands for each process, so a thousand idle shells cost a handful of processes.
#
# Variables:
#   wanted       "foreground": the arguments are a pid and a terminal's path for each pane.
#                "outsiders": the arguments are terminals' paths.
#   calls        Names the known system calls: " x86_64:0=read x86_64:7=poll ... ".
#   ps_command   Lists the processes of a system that has no /proc.
#   max_processes, max_threads, max_descriptors and command_line_bytes are limits.
#
# Words are split on purpose throughout: they are numbers that the kernel printed.

: "${max_processes?}" "${max_threads?}" "${max_descriptors?}" "${command_line_bytes?}" "${ps_command?}" "${calls?}" "${wanted?}"

# Prints the first line of a file, and leaves it in $line.
print_file() {
  line=
  { IFS= read -r line || [ -n "$line" ]; } <"$1" && printf 'file %s %s\n' "$1" "$line"
}

# print_memory ADDRESS LENGTH, of process $pid. LENGTH may be an expression.
print_memory() {
  [ $(($1)) -ne 0 ] && [ $(($2)) -gt 0 ] || return
  echo "memory $pid $1" $(dd if="$pid/mem" bs=1 skip=$(($1)) count=$(($2)) | od -An -v -tx1)
}

# Prints what the epoll descriptor $1 of process $pid watches.
print_epoll() {
  while read -r line; do
    case $line in tfd:* | flags:*) printf 'file %s %s\n' "$pid/fdinfo/$1" "$line" ;; esac
  done <"$pid/fdinfo/$1"
}

# Sets $count to the number of descriptors that a system call's argument names.
count_descriptors() {
  count=$(($1 & 0xffff))
  [ $count -le $max_descriptors ] || count=$max_descriptors
}

# Prints the system call that $task is in, and the memory that its arguments point to.
print_thread() {
  echo "thread $pid ${task##*/}"
  print_file "$task/comm"
  print_file "$task/wchan"
  channel=$line
  print_file "$task/syscall"
  set -- $line
  call=${calls#*" $machine:$1="}
  case ${call%% *} in
    # The call is hidden or unknown, so the wait channel must tell.
    '' | restart)
      print_file "$task/stat"
      case $channel in *ep_poll* | *epoll*) for file in "$pid"/fdinfo/*; do print_epoll "${file##*/}"; done ;; esac
      ;;
    select | pselect)
      count_descriptors $2
      [ $count -le 1 ] || print_memory $3 "($count + 7) / 8"
      print_memory $6 16
      ;;
    poll) count_descriptors $3; print_memory $2 "$count * 8" ;;
    ppoll) count_descriptors $3; print_memory $2 "$count * 8"; print_memory $4 16 ;;
    epoll) print_epoll $(($2)) ;;
    epoll2) print_epoll $(($2)); print_memory $5 16 ;;
  esac
}

# Succeeds if the descriptor $1 of process $pid watches files. Its watches follow up to four lines that every descriptor has.
is_inotify() {
  for _ in 1 2 3 4 5; do
    read -r line && case $line in inotify*) return 0 ;; esac
  done <"$pid/fdinfo/$1"
  return 1
}

# Prints the descriptors and threads of $pid, whose pane is on $tty.
print_member() {
  members="$members $pid"
  print_file "$pid/io"
  n=0
  for file in "$pid"/fd/*; do
    [ $((n += 1)) -le $max_descriptors ] || break
    # shellcheck disable=SC3013 # Every sh on Linux has -ef.
    if [ "$file" -ef "$tty" ] || [ "$file" -ef "$own_tty" ]; then kind=terminal
    elif [ -S "$file" ]; then kind=socket
    elif [ ! -c "$file" ] && [ ! -p "$file" ] && is_inotify "${file##*/}"; then kind='watch'
    else kind=other; fi
    echo "fd $pid ${file##*/} $kind"
  done
  n=0
  for task in "$pid"/task/*; do
    [ $((n += 1)) -le $max_threads ] || break
    print_thread
  done
}

# Sets $path to the pseudo-terminal with the device number $1, or to nothing. Their major number is 136.
terminal_path() {
  path=
  [ $(($1 >> 8 & 4095)) -ne 136 ] || path=/dev/pts/$(($1 & 255 | $1 >> 12 & 1048320))
}

# visit PID TTY prints a process, and then its descendants.
visit() {
  pid=$1 tty=$2 next=
  case " $seen " in *" $pid "*) return ;; esac
  seen="$seen $pid"
  [ $((budget -= 1)) -ge 0 ] && print_file "$pid/stat" || return
  # After the name come: state, parent, group, session, terminal, foreground group.
  set -- ${line##*) }
  # A name with a newline in it cuts the line short.
  [ $# -gt 20 ] || return
  terminal_path $5
  tty=${path:-$tty}
  [ "$5" != 0 ] || return
  if [ "$3" = "$6" ]; then print_member; else next=$6; fi
  for task in "$pid"/task/*; do print_file "$task/children" && next="$next $line"; done
  # sh has no local variables, so this call's terminal and children are kept in its arguments.
  set -- "$tty" $next
  while [ $# -gt 1 ]; do visit "$2" "$1"; tty=$1; shift 2; set -- "$tty" "$@"; done
}

print_foreground() {
  while [ $# -gt 1 ]; do
    seen='' budget=$max_processes own_tty=/dev/tty
    visit "$1" "$2"
    shift 2
  done
}

# Such as the pinentry that gpg-agent starts. To these processes, /dev/tty is not the pane's terminal.
print_outsiders() {
  for tty do
    own_tty=$tty
    # shellcheck disable=SC2012 # ls reads the links without following them, which could hang on a dead mount.
    for pid in $(ls -l self/fd [0-9]*/fd | awk -v tty="$tty" '/:$/ { pid = $1 + 0 } $NF == tty && !seen[pid]++ { print pid }'); do
      print_file "$pid/stat" || continue
      set -- ${line##*) }
      terminal_path "${5:-0}"
      [ "$path" != "$tty" ] || continue
      echo "outsider $tty $pid"
      print_member
    done
  done
}

exec 2>/dev/null
export LC_ALL=C
if [ ! -d /proc/self/task ]; then
  [ "$wanted" != foreground ] || { echo ps; $ps_command; }
  exit 0
fi
cd /proc || exit 0

# The shell reads this file by the call `read`, so the file shows that call's number. See `machineOf`.
read -r number _ <self/syscall
machine=${calls%":$number=read "*}
machine=${machine##* }
echo "machine $machine"

members=
if [ "$wanted" = foreground ]; then print_foreground "$@"; else print_outsiders "$@"; fi
[ -n "$members" ] || exit 0

set --; for pid in $members; do set -- "$@" "$pid/exe"; done
# shellcheck disable=SC2012 # POSIX has no other way to read a link.
ls -ld "$@" | while read -r line; do printf 'link %s\n' "$line"; done

set --; for pid in $members; do set -- "$@" "$pid/cmdline"; done
echo arguments
head -c $command_line_bytes /dev/null "$@" | tr '\0' '\037'
exit 0
