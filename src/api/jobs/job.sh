# shellcheck shell=sh
# A job outlives panewire, so everything that must happen to it is done by this script, which is copied into the
# job's folder after alive.sh and the job's settings. Its first argument picks a role:
#
#   run COMMAND...   is the pane's process. It runs the command as the foreground job, and leaves the file `status`.
#   lead COMMAND...  leads the command's process group, and leaves its id in the file `group`.
#   logger PANE_PID  is tmux's `pipe-pane`, outside the pane. It writes the log and the first and last record.
#                    Its input ends however the pane or the server ends, so it always writes last.
#   stop REASON      ends the command's process group, and leaves the file `reason`.
#
# Every variable starts with `pw_`, so that none changes a variable meant for the command.

# The settings, which script.ts describes.
: "${pw_id?}" "${pw_dir?}" "${pw_head?}" "${pw_limit?}" "${pw_title?}" "${pw_part_size?}" "${pw_parts_kept?}"
: "${pw_exports?}" "${pw_grace_ms?}" "${pw_query?}" "${pw_define_lock?}"

# ---- Shared by the roles ----

pw_pause() { sleep 0.05 2>/dev/null || sleep 1; }

# Prints the time in milliseconds. Not every `date` knows %N.
pw_now() {
  pw_time=$(date +%s%N)
  case $pw_time in *[!0-9]*) ;; ???????????????????) echo $((pw_time / 1000000)); return ;; esac
  echo "$(date +%s)000"
}

# pw_note FILE TEXT writes a file in the job's folder. It fails if the file exists, so the first writer wins.
pw_note() { (umask 077; set -C; echo "$2" >"$pw_dir/$1") 2>/dev/null; }

# Sets $pw_state and $pw_code from the files `reason` and `status`.
pw_outcome() {
  pw_state='' pw_code=''
  read -r pw_state <"$pw_dir/reason"
  read -r pw_code <"$pw_dir/status"
  [ "$pw_state" ] || case $pw_code in '') pw_state=lost ;; 0) pw_state=succeeded ;; *) pw_state=failed ;; esac
} 2>/dev/null

pw_notify() {
  [ "$pw_title" ] || return 0
  if command -v notify-send; then notify-send -a panewire -- "Job $pw_title" "$1"
  elif command -v osascript; then
    osascript -e 'on run a' -e 'display notification (item 2 of a) with title (item 1 of a)' -e 'end run' "Job $pw_title" "$1"
  fi
} </dev/null >/dev/null 2>&1

# ---- stop ----

# BusyBox's kill fails on `--`, so a group is named as in `kill -TERM -123`.

# A zombie that nobody has reaped still takes signals, so where there is a /proc the members' states are read too.
pw_group_lives() {
  kill -0 "-$pw_group" || return
  # shellcheck disable=SC2002 # grep would fail on a process that has just ended.
  [ ! -r /proc/self/stat ] || cat /proc/[0-9]*/stat | grep -q ") [^Z] [0-9]* $pw_group "
}

# Sends the command's group the signal $1, if one is given, and KILL once the grace period is over.
pw_end_group() {
  read -r pw_group <"$pw_dir/group" || return 0
  [ "$1" ] && kill "-$1" "-$pw_group" && kill -CONT "-$pw_group"
  pw_until=$(($(pw_now) + pw_grace_ms))
  while pw_group_lives; do
    [ "$(pw_now)" -lt $pw_until ] || { kill -KILL "-$pw_group"; break; }
    pw_pause
  done
} 2>/dev/null

pw_stop() { [ ! -e "$pw_dir/status" ] && pw_note reason "$1" && pw_end_group TERM; }

# ---- lead ----

pw_lead() {
  # This notes the group and then looks for a reason. `stop` does the reverse, so one always sees the other.
  pw_note group $$
  [ ! -e "$pw_dir/reason" ] || exit 143
  for pw_word in $pw_exports; do export "${pw_word?}"; done
  # The leader outlives Ctrl-C, because bash as `sh` gives up its script when a job dies of that.
  trap : INT QUIT
  trap exit TERM
  (exec "$@" 2>&3 3>&-)
  exit
}

# ---- run ----

pw_start_timer() {
  ( (
    PATH=$pw_path
    # Not every `sleep` takes a fraction.
    sleep "$pw_limit" || sleep $((${pw_limit%.*} + 1))
    pw_alive $$ "$pw_id" && pw_stop timed-out
  ) </dev/null >/dev/null 2>&1 & )
}

# tmux before 3.8 crashes if a session's last two windows close at the same instant, so jobs leave in turn.
# A child keeps the lock until tmux has reaped the pane's process. The next job's query then gives tmux time
# to announce that.
pw_take_turn() {
  eval "$pw_define_lock"
  lock && (trap '' HUP; while kill -s 0 $$; do sleep 0.01 || break; done </dev/null >/dev/null 2>&1 3>&- &)
}

# tmux drops unread output when a pane's process exits. Its answer to a status query proves that none is left.
pw_drain() {
  stty -echo -icanon min 0 time 100 || return
  printf %s "$pw_query"
  while pw_answer=$(dd bs=4096 count=1 | LC_ALL=C tr -d '\000') && [ "$pw_answer" ]; do
    case $pw_answer in *'[0n'*) break ;; esac
  done
}

pw_run() {
  # bash 3.2, the sh of macOS, does not notice a job stop unless it is interactive. macOS also has dash.
  case ${BASH_VERSION-} in [1-3].*)
    unset BASH_VERSION
    [ ! -x /bin/dash ] || exec /bin/dash "$0" run "$@"
    trap '' TSTP
  esac
  # A respawn of the pane must not run the command again.
  [ ! -e "$pw_dir/group" ] || exit
  [ -z "$pw_limit" ] || pw_start_timer
  # bash needs the terminal on stderr for job control. Opened read-only, it keeps the shell's remarks out of the log.
  trap : INT QUIT; set -m; exec 3>&2 2</dev/tty
  /bin/sh "$0" lead "$@"
  pw_code=$?
  # Nobody could continue a command that Ctrl-Z has stopped, so it goes on at once.
  while kill -CONT %1; do fg >/dev/null; pw_code=$?; done
  PATH=$pw_path
  pw_note status $pw_code
  (trap '' HUP; pw_outcome; pw_notify "$pw_state, with exit code $pw_code") &
  set +m
  pw_take_turn
  pw_drain
}

# ---- logger ----

# Prints how many reads one dd may make without holding output back. POSIX has dd write each read at once, but
# given a count, the dd of macOS and FreeBSD fills a block first. Only the former reads its own first write here.
pw_reads_per_dd() {
  printf x >dd.test
  # shellcheck disable=SC2094
  dd bs=8 count=2 <dd.test >>dd.test
  if [ "$(cat dd.test)" = xxx ]; then echo 256; else echo 1; fi
  rm -f dd.test
}

# Copies standard input into the numbered log files. dd counts reads, and ever smaller ones fill a file to the byte.
pw_write_log() {
  pw_part=1 pw_size=0 pw_most_reads=$(pw_reads_per_dd)
  while pw_file=output.$pw_part.log; pw_room=$((pw_part_size - pw_size)); do
    pw_reads=$((pw_room < pw_most_reads ? pw_room : pw_most_reads)) pw_before=$pw_size
    pw_block=$((pw_room / pw_reads))
    dd bs=$((pw_block < 65536 ? pw_block : 65536)) count=$pw_reads >>"$pw_file" || { cat >/dev/null; return; }
    pw_size=$(($(wc -c <"$pw_file")))
    [ $pw_size != "$pw_before" ] || break
    [ $pw_size -ge "$pw_part_size" ] || continue
    pw_part=$((pw_part + 1)) pw_size=0
    [ $pw_part -le $((pw_parts_kept + 1)) ] || rm -f output.$((pw_part - pw_parts_kept)).log
  done
}

# Takes the query of `pw_drain` off the end of the log, where it may span two files. Fails if it is not there.
pw_trim_query() {
  pw_last=output.$((pw_part - 1)).log
  pw_tail=$({ tail -c ${#pw_query} $pw_last; tail -c ${#pw_query} "$pw_file"; } | tail -c ${#pw_query})
  [ "$pw_tail" = "$pw_query" ] || return
  pw_size=$((pw_size - ${#pw_query}))
  [ $pw_size -gt 0 ] || [ "$pw_part" = 1 ] || { rm "$pw_file"; pw_file=$pw_last pw_size=$((pw_part_size + pw_size)); }
  dd if=/dev/null of="$pw_file" bs=1 seek=$pw_size
}

# Replaces job.json. $1 is the JSON that follows `"state":`.
pw_record() {
  printf '%s,"pid":%s,"keeperPid":%s,"startedAt":%s,"state":%s}\n' "$pw_head" "$pw_pane" $$ "$pw_start" "$1" >job.new &&
    mv -f job.new job.json
}

pw_logger() {
  trap '' HUP INT TERM; umask 077; cd "$pw_dir" || exit
  pw_pane=$1 pw_start=$(pw_now) pw_more='' pw_ticks=0
  pw_record '"running"'
  pw_write_log
  # If the pane's process is still alive, it is about to be hung up, or someone has taken the pipe away.
  while [ ! -e status ] && pw_alive "$pw_pane" "$pw_id"; do
    if [ $((pw_ticks += 1)) -lt 20 ]; then pw_pause; else sleep 1; fi
  done
  pw_outcome
  pw_trim_query || [ -z "$pw_code" ] || grep -qF "$pw_query" "$pw_file" || pw_more=',"logIncomplete":true'
  case $pw_state in lost) pw_end_group TERM ;; cancelled | timed-out) pw_end_group '' ;; esac
  # The timer is in the group of the pane's process.
  [ -z "$pw_limit" ] || kill -KILL "-$pw_pane"
  pw_record "\"$pw_state\",\"endedAt\":$(pw_now)${pw_code:+,\"exitCode\":$pw_code}$pw_more"
  [ "$pw_code" ] || pw_notify "$pw_state: its pane is gone"
}

# The command gets the PATH that it was given. The script's own tools are also looked for in the usual places.
pw_role=$1 pw_path=$PATH:/usr/bin:/bin
shift
case $pw_role in run | lead) ;; *) PATH=$pw_path ;; esac
"pw_$pw_role" "$@"
