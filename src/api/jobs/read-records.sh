# shellcheck shell=sh
# Prints one line for each job: its id, which of its processes are left (pane, logger or none), and its record.
# Only a job whose record says "running" costs a process. Needs alive.sh.
#
# Variables: root, the folder of all jobs; pattern, a job's id or a glob of ids.

load_record() {
  record=
  while IFS= read -r line || [ "$line" ]; do record=$record$line; done <"$id/job.json"
}

# Succeeds if the process that this field of the record names still runs.
is_alive() {
  pid=${record##*\""$1"\":}
  pw_alive "${pid%%[!0-9]*}" "$id"
}

cd "${root?}" || exit
for id in ${pattern?}; do
  [ -f "$id/job.json" ] || continue
  load_record
  left=none
  case $record in *'"state":"running"'*)
    if is_alive pid; then left=pane
    elif is_alive keeperPid; then left='logger'; [ -e "$id/status" ] && left=pane
    fi
    # The logger may have written the last record meanwhile.
    load_record
  esac
  printf '%s %s %s\n' "$id" "$left" "$record"
done
