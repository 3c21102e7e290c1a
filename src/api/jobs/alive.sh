# shellcheck shell=sh
# pw_alive PID JOB_ID succeeds if that process of the job still runs.
# A job's id is in the arguments of its own processes, but not in those of a zombie or of a reused pid.
pw_alive() {
  if [ -r /proc/self/cmdline ]; then grep -q "$2" "/proc/$1/cmdline"
  else
    # shellcheck disable=SC2009 # POSIX has no pgrep.
    ps -ww -o args= -p "$1" | grep -q "$2"
  fi
} 2>/dev/null
