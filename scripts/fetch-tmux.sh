#!/bin/sh
# Unpacks a tmux release from Debian into a folder, with its own libraries, and prints the path to run.
# Nothing is installed. It needs a Debian system, whose mirror and keys it uses.
# usage: scripts/fetch-tmux.sh 3.3a|3.5a|3.7c|3.8 [FOLDER]
set -eu

version=${1:?usage: scripts/fetch-tmux.sh 3.3a|3.5a|3.7c|3.8 [FOLDER]}
case $version in
  3.3a) suites=bookworm event=libevent-core-2.1-7 ;;
  3.5a) suites='bookworm-backports bookworm' event=libevent-core-2.1-7 ;;
  3.7c) suites='trixie-backports trixie' event=libevent-core-2.1-7t64 ;;
  3.8) suites=sid event=libevent-core-2.1-7t64 ;;
  *) echo "No Debian suite is known to have tmux $version." >&2; exit 2 ;;
esac

folder=${2:-$(dirname "$0")/../.cache}/tmux-$version
mkdir -p "$folder"
folder=$(cd "$folder" && pwd)

download() {
  mirror=$(cat /etc/apt/sources.list /etc/apt/sources.list.d/* 2>/dev/null |
    grep -E '^(URIs:|deb )' | grep -Eo '[a-z+]+://[^ ]+/debian/?( |$)' | head -n 1)
  [ -n "$mirror" ] || { echo "No Debian mirror is configured for apt." >&2; exit 1; }

  mkdir -p lists/partial
  for suite in $suites; do
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main"
  done >sources.list
  set -- -qq -o Dir::Etc::SourceList="$PWD/sources.list" -o Dir::Etc::SourceParts=- -o Dir::Cache="$PWD" \
    -o Dir::State::Lists="$PWD/lists" -o Dir::State::status=/dev/null -o APT::Sandbox::User="$(id -un)"
  apt-get "$@" update
  apt-get "$@" download "tmux/${suites%% *}" "$event" libc6 libcap2 libjemalloc2 libsystemd0 libtinfo6 libutempter0
}

if [ ! -x "$folder/tmux" ]; then
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  (cd "$scratch" && download) >&2
  for package in "$scratch"/*.deb; do dpkg-deb --extract "$package" "$folder/files"; done

  loader=$(find "$folder/files" -type f -name 'ld-linux*.so.*' | head -n 1)
  libraries=$(find "$folder/files" -type d -path '*/lib/*-linux-gnu' -prune | paste -sd :)
  cat >"$folder/tmux" <<END
#!/bin/sh
exec '$loader' --library-path '$libraries' '$folder/files/usr/bin/tmux' "\$@"
END
  chmod +x "$folder/tmux"
fi

found=$("$folder/tmux" -V)
[ "$found" = "tmux $version" ] || echo "Debian has moved on: this is $found, not $version." >&2
echo "$folder/tmux"
