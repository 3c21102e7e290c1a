# shellcheck shell=sh disable=SC2016,SC2034
# What dash, BusyBox ash and the Korn shells add to posix.sh.

__pw_e='command'
__pw_decode() {
  __pw_c=$1
  case $1 in *\\*) __pw_c=$(__pw_print "$1."); __pw_c=${__pw_c%.};; esac
}
# These shells keep their notices about jobs for the prompt.
__pw_has_jobs() { return 1; }
__pw_hook() { __pw_hook_ps1; }

if [ -n "${KSH_VERSION-}" ]; then
  # mksh's `command` would keep what `set --` and `typeset` make to itself.
  case $KSH_VERSION in Version*) ;; *) __pw_e='';; esac
  # mksh has no printf of its own, and gives up the whole line at a syntax error.
  __pw_print() { command print -n -- "$1"; }
  __pw_parses() { (eval "exit 0; { $1
    }"); }
  __pw_remember() { command print -rs -- "$1"; }
else
  __pw_print() { command printf %b "$1"; }
  __pw_remember() { :; }
fi

# Some of these shells list no traps in a subshell. In those, listing to a closed descriptor fails if there is one.
case $(trap) in
  *EXIT*) ;;
  *) command trap >&- && trap '{ __pw_exit "$?" && :; } 2>/dev/null' EXIT;;
esac
