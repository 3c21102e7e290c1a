# shellcheck shell=bash disable=SC2016,SC2034
# What bash, from 3.2 on, adds to posix.sh.

__pw_k='"${PIPESTATUS[@]}"' __pw_v=b
__pw_has_jobs() { builtin jobs -p %% >/dev/null; }
__pw_print() { builtin printf %b "$1"; }
__pw_decode() { builtin printf -v __pw_c %b "$1"; }
# This takes the place of the typed line, and obeys HISTCONTROL and HISTIGNORE.
__pw_remember() { [[ ! -o history ]] || builtin history -s -- "$1"; }

# From 5.1, PROMPT_COMMAND may be an array, each of whose elements sees the true `$?` and PIPESTATUS. The person's
# own stays the first, and is all that `$PROMPT_COMMAND` gives or an assignment replaces. But an array cannot
# be exported, and a DEBUG trap would take a last element for the person's next command.
__pw_m=''
((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] < 501)) || [[ $(builtin trap -p DEBUG) ]] || __pw_m=array
__pw_hook() {
  if [[ ${PROMPT_COMMAND[*]-} == *__pw_prompt* ]]; then :
  elif [[ $__pw_m ]] && builtin printf -v PROMPT_COMMAND %s "${PROMPT_COMMAND-}" && [[ ${PROMPT_COMMAND@a} != *x* ]]
  then PROMPT_COMMAND+=('{ __pw_prompt "$?" "${PIPESTATUS[@]}" && :; } 2>/dev/null')
  elif builtin shopt -q promptvars; then __pw_hook_ps1
  fi
}

# Takes the loader's line out of the history. An old bash lets the next `history -s` replace the last entry,
# whatever that is by then, so that chance is used up first.
[[ ! -o history ]] || builtin history -s ';feed;;'
while __pw_i=$(builtin history 1) && [[ $__pw_i == *';feed;;'* ]]; do
  __pw_i=${__pw_i#"${__pw_i%%[0-9]*}"}
  builtin history -d "${__pw_i%%[!0-9]*}" || break
done

# bash's `exit` prints a farewell, which is no part of the output. A shell that `set -e` ends prints none, and
# still has the failure in PIPESTATUS.
__pw_leave() {
  local IFS=' '
  if [[ $- == *e* && $1 != 0 && " ${*:2} " == *" $1 "* ]]; then __pw_exit "$1"; else __pw_exit "$1" farewell; fi
}
[[ $(builtin trap -p EXIT) ]] || builtin trap '{ __pw_leave "$?" "${PIPESTATUS[@]}" && :; } 2>/dev/null' EXIT
