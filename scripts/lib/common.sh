# shellcheck shell=bash
# What every script starts with. Written for bash 3.2, which macOS ships.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."

# Tools live outside the checkout, so that a fresh clone finds them again.
tools=${XDG_CACHE_HOME:-$HOME/.cache}/stairwave/tools
export PATH="$tools/bin:$PWD/node_modules/.bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"

say() { printf '==> %s\n' "$*" >&2; }

die() {
  printf 'error: %s\n' "$*" >&2
  exit 1
}

has() { command -v "$1" >/dev/null 2>&1; }

# at_least VERSION LEAST: compares the first two numbers of each.
at_least() {
  awk -v have="$1" -v least="$2" 'BEGIN {
    split(have, h, "."); split(least, l, ".")
    exit !(h[1] + 0 > l[1] + 0 || (h[1] + 0 == l[1] + 0 && h[2] + 0 >= l[2] + 0))
  }'
}

scratch=$(mktemp -d)

# Stops the background jobs that a failure or Ctrl-C leaves behind.
clean_up() {
  local job
  for job in $(jobs -pr); do kill -- "-$job" 2>/dev/null || true; done
  rm -rf "$scratch"
}
trap clean_up EXIT
trap 'exit 130' INT
trap 'exit 143' TERM

# start FUNCTION: runs it in the background, in a process group of its own. Its announcements
# show at once; the rest of its output shows only if it fails.
start() {
  set -m
  (
    exec 3>&2 >"$scratch/$1.log" 2>&1 </dev/null
    say() { printf '==> %s\n' "$*" >&3; }
    "$1"
  ) &
  set +m
  echo $! >"$scratch/$1.pid"
}

# finish FUNCTION...: waits for what `start` began.
finish() {
  local name
  for name in "$@"; do
    if ! wait "$(cat "$scratch/$name.pid")"; then
      tail -n 40 "$scratch/$name.log" >&2
      die "$name failed"
    fi
  done
}
