# Asks panewire for the words that fit at the cursor.
function __panewire_candidates
    set -l typed (commandline -ct | string unescape)
    set -l candidates (command panewire completion fish -- (commandline -opc) "$typed" 2>/dev/null)
    if set -q candidates[1]
        printf '%s\n' $candidates
    else
        __fish_complete_path "$typed"
    end
end
complete -c panewire -f -a '(__panewire_candidates)'
