#!/bin/bash
# Runs the tests that depend on the system's tools, on an imitation of another system. docs/systems.md describes each.
# It needs Linux and root. All its changes are in a mount namespace of its own, and end with it.
#
# usage: scripts/test-profile.sh macos|busybox [ARGUMENTS FOR VITEST]
#        PANEWIRE_PROFILE_SH names another shell to stand at /bin/sh.
set -euo pipefail
cd "$(dirname "$0")/.."

TESTS=(test/api/host test/api/jobs test/api/waits/port test/profiles)

# Replaces a program in /usr/bin, without writing through a link that may be there.
put() { /usr/bin/.linux/cp --remove-destination "$1" "/usr/bin/$2"; }

macos() {
  # tmux reads /proc for a pane's command and folder, which macOS tells it in another way. So /proc moves to
  # /boot, a name of the same length, and a copy of tmux is changed to match.
  perl -0777 -pe 's{/proc/}{/boot/}g' "$(command -v "${PANEWIRE_TMUX:-tmux}")" >"$scratch/tmux"
  chmod 755 "$scratch/tmux"
  export PANEWIRE_TMUX=$scratch/tmux
  mount --rbind /proc /boot
  mount -t tmpfs none /proc
  # Linux's /dev/fd leads here.
  mkdir /proc/self
  ln -s /boot/self/fd /proc/self/fd

  ln -s "/boot/$PPID/ns/mnt" /usr/bin/.outside
  rm -f /usr/bin/{flock,setsid,timeout,tac,nproc}
  for tool in fixtures/profiles/macos/*; do put "$tool" "${tool##*/}"; done
  put "${PANEWIRE_PROFILE_SH:-/usr/bin/bash}" sh
}

busybox() {
  # The tests themselves need procps's ps and the real editor and pager. BusyBox's ps is never used by panewire.
  for tool in $(command busybox --list | grep -vxE 'busybox|ps|less|vi'); do
    [ ! -e "/usr/bin/$tool" ] || /usr/bin/.linux/ln -sf busybox "/usr/bin/$tool"
  done
  [ -z "${PANEWIRE_PROFILE_SH-}" ] || put "$PANEWIRE_PROFILE_SH" sh
}

case ${1-} in
  macos | busybox)
    scratch=$(mktemp -d)
    trap 'rmdir "$scratch"' EXIT
    unshare --mount scripts/test-profile.sh inside "$scratch" "$@"
    ;;
  inside)
    scratch=$2 profile=$3
    shift 3
    mount -t tmpfs -o mode=755 none "$scratch"
    mkdir "$scratch"/{linux,changes,work}
    mount --bind /usr/bin "$scratch/linux"
    mount -t overlay -o "lowerdir=/usr/bin,upperdir=$scratch/changes,workdir=$scratch/work" overlay /usr/bin
    ln -s "$scratch/linux" /usr/bin/.linux
    "$profile"
    [ $# -gt 0 ] || set -- "${TESTS[@]}"
    # Without /proc, Node knows its own path only from the way it was called.
    PANEWIRE_PROFILE=$profile exec "$(command -v node)" node_modules/vitest/vitest.mjs run "$@"
    ;;
  *)
    echo "usage: $0 macos|busybox [ARGUMENTS FOR VITEST]" >&2
    exit 2
    ;;
esac
