// A job outlives panewire, so all that must happen to it is done by a script in its folder, in three roles:
//
//   run   is the pane's process. It runs the command as the foreground job, times it, and leaves its `status`.
//   keep  is tmux's `pipe-pane`, outside the pane. It writes the log and both records. Its input ends however
//         the pane or the server does, so it always gets the last word.
//   stop  ends the command's process group, and leaves the `reason`.
//
// Every variable starts with `pw_`, so that none changes a variable meant for the command.

import { quoteShell } from '../../common/words.ts';
import { defineLock } from '../../control/host/lock.ts';
import { type JobPlan, RECORD_VERSION } from './record.ts';

export const SCRIPT_NAME = 'job.sh';

/** Besides the first, which holds how the job began. */
const LATEST_PARTS_KEPT = 3;

/** How long a job has to clean up between TERM and KILL. */
const GRACE_MS = 5000;

/** What `run` prints last: the end of any open sequence, then a status query. `keep` takes it off the log. */
const QUERY = '\x18\x1b\\\x1b[5n';

/** `pw_alive PID ID`. The job's id is in the arguments of its own processes, but not of a zombie or a reused pid. */
export const ALIVE = `pw_alive() {
  if [ -r /proc/self/cmdline ]; then grep -q "$2" "/proc/$1/cmdline"
  else ps -ww -o args= -p "$1" | grep -q "$2"; fi
} 2>/dev/null`;

const COMMON = `${ALIVE}
pw_pause() { sleep 0.05 2>/dev/null || sleep 1; }
pw_now() {
  pw_time=$(date +%s%N)
  case $pw_time in *[!0-9]*) ;; ???????????????????) echo $((pw_time / 1000000)); return;; esac
  echo "$(date +%s)000"
}
pw_note() { (umask 077; set -C; echo "$2" >"$pw_dir/$1") 2>/dev/null; }
pw_notify() {
  [ "$pw_title" ] || return 0
  if command -v notify-send; then notify-send -a panewire -- "Job $pw_title" "$1"
  elif command -v osascript; then
    osascript -e 'on run a' -e 'display notification (item 2 of a) with title (item 1 of a)' -e 'end run' "Job $pw_title" "$1"
  fi
} </dev/null >/dev/null 2>&1
pw_outcome() {
  pw_state= pw_code=
  read -r pw_state <"$pw_dir/reason"; read -r pw_code <"$pw_dir/status"
  [ "$pw_state" ] || case $pw_code in '') pw_state=lost;; 0) pw_state=succeeded;; *) pw_state=failed;; esac
} 2>/dev/null`;

// An orphan that nobody has reaped still takes signals, so where possible the members are looked at.
const STOP = `
pw_group_lives() {
  kill -s 0 -- "-$pw_group" || return
  [ ! -r /proc/self/stat ] || cat /proc/[0-9]*/stat | grep -q ") [^Z] [0-9]* $pw_group "
}
pw_end_group() {
  read -r pw_group <"$pw_dir/group" || return 0
  [ "$1" ] && kill -s "$1" -- "-$pw_group" && kill -s CONT -- "-$pw_group"
  pw_until=$(($(pw_now) + ${GRACE_MS}))
  while pw_group_lives; do
    [ "$(pw_now)" -lt $pw_until ] || { kill -s KILL -- "-$pw_group"; break; }
    pw_pause
  done
} 2>/dev/null
pw_stop() { [ ! -e "$pw_dir/status" ] && pw_note reason "$1" && pw_end_group TERM; }`;

// The command's group leader. It notes the group before it looks for a reason, and `stop` does the reverse, so
// one sees the other. It outlives Ctrl-C, because bash as `sh` gives up its script when a job dies of that.
const LEADER = `(umask 077; echo $$ >"$0/group"); [ ! -e "$0/reason" ] || exit 143
trap : INT QUIT; trap exit TERM; (exec "$@" 2>&3 3>&-); exit`;

// bash needs the terminal on stderr for job control; read-only, it keeps the shell's remarks out of the log.
// tmux drops unread output when a pane's process exits. Its answer to a status query proves that none is left.
const RUN = String.raw`
pw_run() {
  [ ! -e "$pw_dir/group" ] || exit
  [ -z "$pw_limit" ] || ( (PATH=$pw_path
    sleep "$pw_limit" || sleep $((${'${pw_limit%.*}'} + 1))
    pw_alive $$ "$pw_id" && pw_stop timed-out) </dev/null >/dev/null 2>&1 & )
  trap : INT QUIT; set -m; exec 3>&2 2</dev/tty
  /bin/sh -c '${LEADER}' "$pw_dir" "$@"
  pw_code=$?
  while kill -CONT %1; do fg >/dev/null; pw_code=$?; done
  PATH=$pw_path
  pw_note status $pw_code
  (trap '' HUP; pw_outcome; pw_notify "$pw_state, with exit code $pw_code") &
  set +m
  pw_take_turn
  stty -echo -icanon min 0 time 100 || exit
  printf %s "$pw_query"
  while pw_answer=$(dd bs=4096 count=1 | tr -d '\000') && [ "$pw_answer" ]; do
    case $pw_answer in *'[0n'*) break;; esac
  done
}`;

// tmux before 3.8 crashes if a session's last two windows close at the same instant, so jobs leave in turn:
// a child keeps the lock until tmux has reaped the pane's process, and the next job's query gives tmux time to
// announce that.
const takeTurn = (socketPath: string): string => `
pw_take_turn() {
  ${defineLock(socketPath)}
  lock && (trap '' HUP; while kill -s 0 $$; do sleep 0.01 || break; done </dev/null >/dev/null 2>&1 3>&- &)
}`;

// dd passes on each read at once, and counts reads. Ever smaller ones fill a part to the byte.
const LOG = `
pw_log() {
  pw_part=1 pw_size=0
  while pw_file=output.$pw_part.log; pw_room=$((pw_part_size - pw_size)); do
    pw_reads=$((pw_room < 256 ? pw_room : 256)) pw_before=$pw_size
    pw_block=$((pw_room / pw_reads))
    dd bs=$((pw_block < 65536 ? pw_block : 65536)) count=$pw_reads >>$pw_file || { cat >/dev/null; return; }
    pw_size=$(($(wc -c <$pw_file)))
    [ $pw_size != $pw_before ] || break
    [ $pw_size -ge $pw_part_size ] || continue
    pw_part=$((pw_part + 1)) pw_size=0
    [ $pw_part -le ${LATEST_PARTS_KEPT + 1} ] || rm -f output.$((pw_part - ${LATEST_PARTS_KEPT})).log
  done
}
pw_trim() {
  pw_last=output.$((pw_part - 1)).log
  pw_tail=$({ tail -c ${QUERY.length} $pw_last; tail -c ${QUERY.length} $pw_file; } | tail -c ${QUERY.length})
  [ "$pw_tail" = "$pw_query" ] || return
  pw_size=$((pw_size - ${QUERY.length}))
  [ $pw_size -gt 0 ] || [ $pw_part = 1 ] || { rm $pw_file; pw_file=$pw_last pw_size=$((pw_part_size + pw_size)); }
  dd if=/dev/null of=$pw_file bs=1 seek=$pw_size
}`;

const KEEP = String.raw`
pw_record() {
  printf '%s,"pid":%s,"keeperPid":%s,"startedAt":%s,"state":%s}\n' "$pw_head" "$pw_pane" $$ "$pw_start" "$1" >job.new &&
    mv -f job.new job.json
}
pw_keep() {
  trap '' HUP INT TERM; umask 077; cd "$pw_dir" || exit
  pw_pane=$1 pw_start=$(pw_now) pw_more= pw_ticks=0
  pw_record '"running"'
  pw_log
  # Still alive, it is either about to hang up or someone has taken the pipe away.
  while [ ! -e status ] && pw_alive "$pw_pane" "$pw_id"; do
    if [ $((pw_ticks += 1)) -lt 20 ]; then pw_pause; else sleep 1; fi
  done
  pw_outcome
  pw_trim || [ -z "$pw_code" ] || grep -qF "$pw_query" $pw_file || pw_more=',"logIncomplete":true'
  case $pw_state in lost) pw_end_group TERM;; cancelled | timed-out) pw_end_group '';; esac
  [ -z "$pw_limit" ] || kill -s KILL -- "-$pw_pane"
  pw_record "\"$pw_state\",\"endedAt\":$(pw_now)${'${pw_code:+,\\"exitCode\\":$pw_code}'}$pw_more"
  [ "$pw_code" ] || pw_notify "$pw_state: its pane is gone"
}`;

const MAIN = `
pw_role=$1 pw_path=$PATH:/usr/bin:/bin; shift
[ "$pw_role" = run ] || PATH=$pw_path
"pw_$pw_role" "$@"`;

interface ScriptSettings {
  readonly folder: string;
  readonly notify: boolean;
  readonly logSize: number;
}

export function jobScript(plan: JobPlan, { folder, notify, logSize }: ScriptSettings): string {
  const settings = {
    id: plan.id,
    dir: folder,
    head: JSON.stringify({ version: RECORD_VERSION, ...plan }).slice(0, -1),
    limit: plan.timeout ? (plan.timeout / 1000).toFixed(3) : '',
    title: notify ? (plan.name ?? plan.id) : '',
    part_size: String(logSize),
    query: QUERY,
  };
  const assignments = Object.entries(settings).map(([name, value]) => `pw_${name}=${quoteShell(value)}`);
  return [...assignments, COMMON, STOP, RUN, takeTurn(plan.socketPath), LOG, KEEP, MAIN].join('\n');
}
