# Asks panewire for the words that fit at the cursor.
_panewire() {
  local line=${COMP_LINE:0:COMP_POINT} words candidate typed
  # COMP_WORDS would cut a target such as work:1.0 at its colon. Without -r, read undoes backslashes.
  # shellcheck disable=SC2162
  read -a words <<<"$line"
  [[ $line == *[^\\][[:space:]] ]] && words+=('')
  typed=${words[${#words[@]} - 1]}
  COMPREPLY=()
  while IFS= read -r candidate; do
    # bash replaces only what follows the last colon.
    [[ $typed == *:* && $COMP_WORDBREAKS == *:* ]] && candidate=${candidate#"${typed%:*}":}
    printf -v candidate %q "$candidate"
    COMPREPLY+=("$candidate")
  done < <(command panewire completion bash -- "${words[@]}" 2>/dev/null)
}
complete -o default -F _panewire panewire
