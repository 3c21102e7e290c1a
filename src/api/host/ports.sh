# shellcheck shell=sh
# Prints the TCP ports on which a pane's processes listen, one a line, and then "done". Those processes are
# all that share the pane's terminal, and their descendants. If it cannot look, it prints the program that it lacks.
#
# Variables: pane_pid, the process that tmux started.

: "${pane_pid?}"
export LC_ALL=C

# Reads lines of "pid parent session", and prints the pids that belong to the pane.
pane_processes() {
  awk -v root="$pane_pid" '
    { parent[$1] = $2; session[$1] = $3 }
    END {
      if (!(root in session)) exit
      own = session[root]
      for (pid in parent)
        for (at = pid; (at in parent) && steps[pid]++ < 100; at = parent[at])
          if (at == root || (session[at] == own && own !~ /^[?0-]/)) { print pid; break }
    }'
}

# /proc/PID/fd names a process's sockets by inode, and /proc/PID/net/tcp gives each inode's state and address.
ports_by_proc() {
  cd /proc || return
  # A process's name, in brackets, may hold anything. The fields after it are state, parent, group and session.
  pids=$(cat [0-9]*/stat | awk '{ pid = $1; sub(/.*\) /, ""); print pid, $2, $4 }' | pane_processes)
  last=
  for pid in $pids; do
    # shellcheck disable=SC2012 # POSIX has no other way to read a link.
    sockets=$(ls -l "$pid/fd" | sed -n 's/.* -> socket:\[\([0-9]*\)\]$/own \1/p')
    [ "$sockets" ] || continue
    echo "$sockets"
    # The tables are those of a network namespace, and long on a busy machine.
    # shellcheck disable=SC3013 # Every sh on Linux has -ef.
    [ "$pid/ns/net" -ef "$last/ns/net" ] || cat "$pid/net/tcp" "$pid/net/tcp6"
    last=$pid
  done | awk '
    $1 == "own" { own[$2] }
    $4 == "0A" { sub(/.*:/, "", $2); port[$10] = $2 }
    END { for (inode in port) if (inode in own) print "0x" port[inode] }'
}

# macOS's ps gives no session, so the terminal stands for it. Its lsof is outside a minimal PATH.
ports_by_lsof() {
  PATH=$PATH:/usr/sbin
  for program in ps lsof; do command -v $program >/dev/null || { echo $program; exit; }; done
  pids=$(ps -A -o pid= -o ppid= -o tty= | pane_processes | paste -s -d , -)
  [ -z "$pids" ] || lsof -n -P -w -a -p "$pids" -iTCP -sTCP:LISTEN -Fn | sed -n 's/^n.*://p'
}

if [ -d /proc/self/task ]; then ports_by_proc; else ports_by_lsof; fi
echo 'done'
