# shellcheck shell=sh disable=SC2016,SC2034,SC2154
# The helpers that all shells but fish share. They print the markers that markers.ts reads.
#
# __pw_n is the last run's nonce, and __pw_s its status, which is empty while it runs. No variable or function
# holds an escape character, so a listing of them holds no marker.
# A function that hands on a failure is called as `f && :`, which trips neither `set -e` nor an ERR trap.
#
# Each shell's own file adds __pw_print (as `printf %b`), __pw_decode, __pw_remember, __pw_has_jobs and __pw_hook.
# It may also set:
#   __pw_e  a word that keeps an error in `eval` from ending the line
#   __pw_k  the words that give a pipeline's statuses
#   __pw_v  flags for the start marker
#   __pw_w  a template to evaluate in place of the command, which is then in __pw_t

: "${__pw_n=}" "${__pw_s=0}"
__pw_e='' __pw_k='' __pw_v='' __pw_w=''

__pw_mark() { __pw_print "\033]7771;$__pw_n;$1;$$;${2-}\a" >/dev/tty; }
__pw_is() { return "$1"; }
# Ends the loader's line with the run's status. zsh may keep that line in its history, where this name explains it.
__panewire() { return "$__pw_r"; }

# Arguments: the nonce; how many rows up, and in which column, the typed line began; code that sets `$?` for the
# command; the command; how to show it; and, for a hidden run, the status to leave behind.
# Draws the command in place of the typed line, and leaves the code to evaluate in __pw_c.
__pw_begin() {
  __pw_r=$? __pw_n=$1 __pw_s='' __pw_p='' __pw_q=${7-} __pw_f=$__pw_v __pw_b=$4
  __pw_decode "$5"
  [ -n "$__pw_q" ] || __pw_remember "$__pw_c"
  # `eval` must not fail for the command: an ERR trap would fire twice, and `false && true` would trip `set -e`.
  # So a last line takes the status, unless it would be echoed, or could become part of an unfinished command.
  case $- in *v*) ;; *) __pw_parses "$__pw_c" && __pw_c=$__pw_c'
    { __pw_keep "$?" '$__pw_k'; } 2>/dev/null';; esac
  case $- in *x*) __pw_f=x$__pw_f __pw_b="__pw_mark traced; ${4:-__panewire&&:}";; esac
  [ -z "$__pw_b" ] || __pw_c="{ $__pw_b; } 2>/dev/null; $__pw_c"
  [ -z "$__pw_w" ] || __pw_t=$__pw_c __pw_c=$__pw_w
  __pw_has_jobs && __pw_f=j$__pw_f
  __pw_print "\033[$2A\033[$3G\033[J${6-$5}\n${7:+\033[A}\033]7771;$1;start;$$;$__pw_f,${!:-}\a" >/dev/tty
  return "$__pw_r"
}

# The shell parses the whole group before it runs the `return`, and nothing after that.
__pw_parses() { $__pw_e eval "return 0; { $1
  }"; }

# Arguments: a status, and those of its pipeline. A long pipeline's would not fit in a marker.
__pw_keep() {
  __pw_s=${__pw_s:-$1} __pw_p=''
  shift
  [ $# -lt 2 ] || [ $# -gt 6 ] || for __pw_i in "$@"; do __pw_p=$__pw_p.$__pw_i; done
}

# `eval :` resets bash's parser, which an open quote in the command leaves unable to read the next line.
__pw_end() {
  __pw_s=${__pw_s:-$?}
  __pw_r=${__pw_q:-$__pw_s}
  __pw_mark end "$__pw_s,$__pw_r$__pw_p,${!:-}"
  __pw_hook
  eval :
  return "$__pw_r"
}

__pw_prompt() { __pw_keep "$@"; __pw_mark prompt "$__pw_s,$1$__pw_p"; return "$1"; }

# Tells how a run ended, if this shell started it. Arguments: the nonce, the rows to erase, and the last status.
__pw_answer() {
  __pw_r=$3 __pw_a=''
  [ "$__pw_n" != "$1" ] || __pw_a=${__pw_s:-$3}
  __pw_n=$1 __pw_s=${__pw_a:-0}
  __pw_print "\033[$2A\r\033[J" >/dev/tty
  __pw_mark answer "$__pw_a,$3"
}

# tmux drops a pane's unsent output when the pane closes, so a leaving shell lingers for a moment.
__pw_exit() {
  [ -z "$__pw_s" ] || return 0
  __pw_mark exit "$1,${2-}"
  /bin/sh -c 'PATH=$PATH:/bin:/usr/bin; sleep 0.2'
}

# For a shell with no other hook. The marker goes straight to the terminal, so the prompt's width is unchanged.
__pw_hook_ps1() {
  case ${PS1-} in *__pw_prompt*) ;; *) PS1='$({ __pw_prompt $? && :; } 2>/dev/null)'${PS1-};; esac
}
