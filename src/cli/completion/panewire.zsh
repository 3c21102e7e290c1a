#compdef panewire
# Asks panewire for the words that fit at the cursor.
_panewire() {
  local -a candidates
  candidates=(${(f)"$(command panewire completion zsh -- "${(@Q)words[1,CURRENT]}" 2>/dev/null)"})
  if (( $#candidates )); then compadd -- "${candidates[@]}"; else _files; fi
}
if [[ $funcstack[1] == _panewire ]]; then _panewire "$@"; else compdef _panewire panewire; fi
