import { quoteShell } from '../../../common/words.ts';
import { MAX_PROCESSES, MAX_THREADS } from './proc-job.ts';
import { PS_COMMAND } from './ps.ts';
import { CALLS, type Call, MAX_DESCRIPTORS } from './thread-wait.ts';
import type { ProbeTarget } from './types.ts';

/** Only the start of a command line says what the program is. */
const COMMAND_LINE_BYTES = 1024;

/**
 * A script that prints the parts of `/proc` that `foregroundJob` reads, one tagged line each, or else `ps`.
 * It uses the shell's own commands for each process, so a thousand idle shells cost a handful of processes.
 */
export function gatherScript(targets: readonly ProbeTarget[]): string {
  return `exec 2>/dev/null
export LC_ALL=C
if [ ! -d /proc/self/task ]; then echo ps; ${PS_COMMAND}; exit 0; fi
cd /proc
machine=$(uname -m); echo "machine $machine"
${FUNCTIONS}
${targets.map(({ pid, tty }) => `pane ${Math.trunc(pid)} ${quoteShell(tty)}`).join('\n')}
[ -n "$members" ] || exit 0
set --; for p in $members; do set -- "$@" "$p/exe"; done
ls -ld "$@" | while read -r line; do printf 'link %s\\n' "$line"; done
set --; for p in $members; do set -- "$@" "$p/cmdline"; done
echo arguments
head -c ${COMMAND_LINE_BYTES} /dev/null "$@" | tr '\\0' '\\037'
exit 0`;
}

/** A `case` pattern for these calls on every machine. */
function callPattern(...wanted: Call[]): string {
  return Object.entries(CALLS)
    .flatMap(([machine, calls]) =>
      Object.entries(calls).flatMap(([number, call]) =>
        wanted.includes(call) ? [`${machine}:${number}`] : [],
      ),
    )
    .join('|');
}

const FUNCTIONS = `members=
show() {
  line=
  { IFS= read -r line || [ -n "$line" ]; } < "$1" && printf 'file %s %s\\n' "$1" "$line"
}
peek() {
  [ $(($1)) -ne 0 ] && [ $(($2)) -gt 0 ] || return
  echo "memory $p $1" $(dd if="$p/mem" bs=1 skip=$(($1)) count=$(($2)) | od -An -v -tx1)
}
capped() { count=$(($1 & 0xffff)); [ $count -le ${MAX_DESCRIPTORS} ] || count=${MAX_DESCRIPTORS}; }
epoll() {
  while read -r line; do
    case $line in tfd:*|flags:*) printf 'file %s %s\\n' "$p/fdinfo/$1" "$line";; esac
  done < "$p/fdinfo/$1"
}
thread() {
  echo "thread $p \${t##*/}"
  show "$t/comm"; show "$t/wchan"; channel=$line
  if ! show "$t/syscall"; then
    show "$t/stat"
    case $channel in *ep_poll*|*epoll*) for f in "$p"/fdinfo/*; do epoll "\${f##*/}"; done;; esac
    return
  fi
  set -- $line
  case $machine:$1 in
    ${callPattern('select', 'pselect')}) capped $2; [ $count -le 1 ] || peek $3 "($count + 7) / 8"; peek $6 16;;
    ${callPattern('poll')}) capped $3; peek $2 "$count * 8";;
    ${callPattern('ppoll')}) capped $3; peek $2 "$count * 8"; peek $4 16;;
    ${callPattern('epoll')}) epoll $(($2));;
    ${callPattern('epoll2')}) epoll $(($2)); peek $5 16;;
  esac
}
member() {
  members="$members $p"
  show "$p/io"
  n=0
  for f in "$p"/fd/*; do
    [ $((n += 1)) -le ${MAX_DESCRIPTORS} ] || break
    if [ "$f" -ef "$tty" ] || [ "$f" -ef /dev/tty ]; then kind=terminal
    elif [ -S "$f" ]; then kind=socket
    else kind=other; fi
    echo "fd $p \${f##*/} $kind"
  done
  n=0
  for t in "$p"/task/*; do [ $((n += 1)) -le ${MAX_THREADS} ] || break; thread; done
}
visit() {
  p=$1 tty=$2 next=
  case " $seen " in *" $p "*) return;; esac
  seen="$seen $p"
  [ $((budget -= 1)) -ge 0 ] && show "$p/stat" || return
  set -- \${line##*) }
  # A name with a newline in it cuts the line short.
  [ $# -gt 20 ] || return
  [ $(($5 >> 8 & 4095)) -ne 136 ] || tty=/dev/pts/$(($5 & 255 | $5 >> 12 & 1048320))
  [ "$5" != 0 ] || return
  if [ "$3" = "$6" ]; then member; else next=$6; fi
  for t in "$p"/task/*; do show "$t/children" && next="$next $line"; done
  set -- "$tty" $next
  while [ $# -gt 1 ]; do visit "$2" "$1"; tty=$1; shift 2; set -- "$tty" "$@"; done
}
pane() { seen= budget=${MAX_PROCESSES}; visit "$1" "$2"; }`;
