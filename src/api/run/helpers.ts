/*
 * The functions that a shell is given at its first run. They print the markers of markers.ts.
 *
 * __pw_n is the last run's nonce and __pw_s its status, empty while it runs. Both are only ever printed
 * through a format, so a listing of variables, functions or history holds no marker. Every function keeps
 * `$?`, and is called as `f && :` so that a failure handed on does not trip `set -e`. The `eval :` resets
 * bash's parser, which an open quote in the command leaves unable to read the next line.
 */
import { quotePosix } from '../../common/words.ts';
import { MARKER_CODE } from './markers.ts';

const marker = (event: string): string => String.raw`\033]${MARKER_CODE};%s;${event};%s;%s\a`;

/** Goes up over the typed wrapper, and draws the command in its place. */
const REDRAW = String.raw`\033[%sA\033[%sG\033[J%b\n${marker('start')}`;

/** tmux drops a pane's unsent output when it closes, so a leaving shell lingers for a moment. */
const LINGER = "/bin/sh -c 'PATH=$PATH:/bin:/usr/bin; sleep 0.2'";

const BASH = `
__pw_print() { builtin printf "$@"; }
__pw_load() {
  builtin printf -v __pw_c %b "$1"
  [[ ! -o history ]] || builtin history -s -- "$__pw_c"
}
__pw_hook() {
  [[ \${PROMPT_COMMAND-} == *__pw_h* ]] ||
    builtin printf -v PROMPT_COMMAND '%s\\n%s' '{ \${__pw_h-} && :; } 2>/dev/null' "\${PROMPT_COMMAND-}" || :
}
__pw_h=__pw_prompt
[[ $(builtin history 1) != *']${MARKER_CODE};'* ]] || builtin history -d -1
builtin trap -p EXIT >&- && builtin trap '{ __pw_exit && :; } 2>/dev/null' EXIT`;

/** Only a signal makes zsh skip the rest of a line, but an interrupted loop reports status 2. */
const ZSH = `
__pw_print() { builtin printf "$@"; }
__pw_load() { builtin printf -v __pw_c %b "$1"; builtin print -rs -- "$__pw_c"; }
__pw_hook() {
  emulate -L zsh
  precmd_functions=(__pw_precmd \${precmd_functions:#__pw_precmd})
}
__pw_precmd() { { __pw_s=\${__pw_s:-$(($? > 128 ? $? : 130))}; __pw_prompt || :; } 2>/dev/null; }
__pw_history() {
  { emulate -L zsh; set +ex; } 2>/dev/null
  [[ $1 != ' { __pw_begin '* && $1 != *']${MARKER_CODE};'* ]]
}
() { emulate -L zsh; zshaddhistory_functions=(__pw_history \${zshaddhistory_functions:#__pw_history}); }
{ builtin trap >|/dev/fd/3 && [[ $(</dev/fd/3) != *EXIT* ]]; } 3<<<'' &&
  builtin trap '{ __pw_exit && :; } 2>/dev/null' EXIT`;

/** With no hook but `PS1`. __pw_o is an empty marker, whose two ends the prompt borrows. */
const DASH = String.raw`
__pw_print() { command printf "$@"; }
__pw_load() {
  __pw_c=$1
  case $1 in *\\*) __pw_c=$(command printf '%b.' "$1"); __pw_c=${'${__pw_c%.}'};; esac
}
__pw_hook() {
  case ${'${PS1-}'} in *__pw_o*) return;; esac
  PS1='${promptMarker('prompt')}'${'${PS1-}'}'${promptMarker('ready')}'
}
__pw_o=$(command printf '\033]${MARKER_CODE};\a') __pw_e=command
command trap >&- && trap '{ __pw_exit && :; } 2>/dev/null' EXIT`;

function promptMarker(event: string): string {
  return `\${__pw_o:+\${__pw_o%?}$__pw_n;${event};$$;\${__pw_s:=$?}\${__pw_o#*;}}`;
}

export const POSIX_HELPERS = `{
__pw_n= __pw_s=0 __pw_e=
__pw_mark() { __pw_print '${marker('%s')}' "$__pw_n" "$1" $$ "$__pw_s" >/dev/tty; }
__pw_begin() {
  __pw_was=$? __pw_n=$1 __pw_s=
  __pw_load "$4"
  case $- in *x*) __pw_x=1 __pw_c='{ __pw_traced && :; } 2>/dev/null; '$__pw_c;; *) __pw_x=;; esac
  __pw_print '${REDRAW}' "$2" "$3" "\${5-$4}" "$1" $$ "$__pw_x" >/dev/tty
  return "$__pw_was"
}
__pw_traced() { __pw_mark traced; return "$__pw_was"; }
__pw_end() { __pw_s=$?; __pw_mark end; __pw_hook; eval :; return "$__pw_s"; }
__pw_prompt() { __pw_was=$?; __pw_s=\${__pw_s:-$__pw_was}; __pw_mark prompt; return "$__pw_was"; }
__pw_exit() { __pw_was=$?; [ -n "$__pw_s" ] || { __pw_s=$__pw_was; __pw_mark exit; ${LINGER}; }; }
if [ -n "\${BASH_VERSION-}" ]; then eval ${quotePosix(BASH)}
elif [ -n "\${ZSH_VERSION-}" ]; then eval ${quotePosix(ZSH)}
else eval ${quotePosix(DASH)}
fi || :
__pw_hook
} 2>/dev/null`;

/** In fish, `set` and a background job keep the status before them, so it is handed on only to a command that asks. */
export const FISH_HELPERS = `
function __pw_mark; printf '${marker('%s')}' $__pw_n $argv[1] $fish_pid "$__pw_s" >/dev/tty; end
function __pw_begin
  set -l was $status
  set -g __pw_n $argv[1]; set -g __pw_s ''; set -g __pw_open 1
  printf %b $argv[4] | read -gz __pw_c
  printf '${REDRAW}' $argv[2..3] $argv[-1] $argv[1] $fish_pid '' >/dev/tty
  string match -q '*$status*' -- $__pw_c; or return 0
  return $was
end
function __pw_end; set -g __pw_s $status; __pw_mark end; return $__pw_s; end
function __pw_ended --on-event fish_postexec
  set -l was $status
  test -n "$__pw_s"; or set -g __pw_s $was
end
function __pw_prompt --on-event fish_prompt; set -g __pw_open; __pw_mark prompt; end
function __pw_exit --on-event fish_exit
  test -n "$__pw_open"; or return
  __pw_mark exit; ${LINGER}
end`;
