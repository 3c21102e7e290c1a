# What zsh adds to posix.sh.

# Ctrl-C and some errors make zsh skip the rest of a line, but never an `always` block.
# If Ctrl-C interrupts one of zsh's own commands, `eval` gives 2 or 130 by chance.
__pw_w='{ eval "$__pw_t" } always { { : ${__pw_s:=$((TRY_BLOCK_INTERRUPT > 0 ? 130 : $?))}; __pw_end && : } 2>/dev/null }'
__pw_k='"${pipestatus[@]}"'
__pw_has_jobs() { (( ${#jobstates} )); }
__pw_print() { builtin printf %b "$1"; }
__pw_decode() { builtin printf -v __pw_c %b "$1"; }

# `print -s` obeys none of the rules by which zsh keeps a typed line out of the history.
__pw_remember() {
  emulate -L zsh
  [[ -o histignorespace && $1 == ' '* ]] && return
  [[ -o histignoredups && $1 == "${history[$((HISTCMD - 1))]-}" ]] && return
  [[ -o histnostore && $1 == (history|r|fc\ -l)(|\ *) ]] && return
  for __pw_i in zshaddhistory ${zshaddhistory_functions:#__pw_history}; do
    (( ! $+functions[$__pw_i] )) || $__pw_i "$1"$'\n' || return
  done
  builtin print -rs -- "$1"
}
__pw_history() {
  { emulate -L zsh; set +ex; } 2>/dev/null
  [[ $1 != *'{ __pw_begin '* && $1 != *';feed;;'* ]] && :
}

__pw_precmd() { { __pw_prompt "$?" "${pipestatus[@]}" || :; } 2>/dev/null; }
__pw_hook() {
  emulate -L zsh
  precmd_functions=(__pw_precmd ${precmd_functions:#__pw_precmd})
  zshaddhistory_functions=(__pw_history ${zshaddhistory_functions:#__pw_history})
}

# Neither a subshell nor a function sees the EXIT trap, so the list goes by a file that lasts as long as the loop.
for __pw_i in =(:); do
  builtin trap >|"$__pw_i" && [[ $(<"$__pw_i") != *EXIT* ]] &&
    builtin trap '{ __pw_exit "$?" && :; } 2>/dev/null' EXIT
done
