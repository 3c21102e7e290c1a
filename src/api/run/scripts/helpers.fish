# The helpers of posix.sh, for fish. __pw_open is set from a run's start until the next prompt.

function __pw_mark; printf '\033]7771;%s;%s;%s;%s\a' $__pw_n $argv[1] $fish_pid "$argv[2]" >/dev/tty; end
function __pw_is; return $argv[1]; end
function __panewire; return $__pw_r; end

function __pw_begin
  set -l was $status
  set -g __pw_n $argv[1]; set -g __pw_s ''; set -g __pw_q $argv[7]; set -g __pw_open 1
  printf %b $argv[5] | read -gz __pw_c
  set -l shown $argv[5..6]; set -l up ''; set -l flags ''
  set -q __pw_q[1]; and set up '\033[A'
  jobs -q; and set flags j
  printf '\033[%sA\033[%sG\033[J%b\n%b\033]7771;%s;start;%s;%s,\a' \
    $argv[2..3] $shown[-1] $up $argv[1] $fish_pid $flags >/dev/tty
  set -g __pw_j "$last_pid"
  # `set` and a background job keep the status before them, so it is handed on only to a command that asks.
  string match -q '*status*' -- $__pw_c; or return 0
  test -z "$argv[4]"; or set -g __pw_c "$argv[4]; $__pw_c"
  return $was
end

function __pw_end
  set -g __pw_s $status
  set -g __pw_r $__pw_s $__pw_q; set -g __pw_r $__pw_r[-1]
  set -l job; test "$last_pid" = "$__pw_j"; or set job $last_pid
  __pw_mark end "$__pw_s,$__pw_r,$job"
  return $__pw_r
end

function __pw_answer
  set -l known
  test "$__pw_n" = $argv[1]; and set known $__pw_s
  set -g __pw_n $argv[1]; set -g __pw_r $argv[3]
  printf '\033[%sA\r\033[J' $argv[2] >/dev/tty
  __pw_mark answer "$known,$__pw_r"
end

function __pw_ended --on-event fish_postexec
  set -g __pw_r $status
  test -n "$__pw_s"; or set -g __pw_s $__pw_r
end
function __pw_prompt --on-event fish_prompt; set -g __pw_open; __pw_mark prompt "$__pw_s,$__pw_r"; end
function __pw_exit --on-event fish_exit
  test -n "$__pw_open"; or return
  __pw_mark exit "$__pw_s"; /bin/sh -c 'PATH=$PATH:/bin:/usr/bin; sleep 0.2'
end
