# shellcheck shell=bash
# Installs from Debian's archive, for machines that reach package registries and nothing else.

is_debian() { grep -qx 'ID=debian' /etc/os-release 2>/dev/null; }

is_root() { [[ $(id -u) == 0 ]]; }

can_use_apt() { is_debian && { is_root || has sudo; }; }

as_root() {
  if is_root; then "$@"; else sudo "$@"; fi
}

apt_install() {
  say "Installing with apt-get: $*"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends -o DPkg::Lock::Timeout=600 "$@"
}

# Registers Debian 12's rustc-web as the rustup toolchain `debian`. Debian ships no wasm32
# standard library for that compiler, so it is built from source, once for each version.
install_debian_rust() {
  local target=$1 packages=(rustc-web cargo-web rust-web-src rust-web-llvm rust-web-clippy rustfmt-web)
  dpkg -s "${packages[@]}" >/dev/null 2>&1 || apt_install "${packages[@]}"

  local linker
  linker=lld-$(/usr/bin/rustc -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
  dpkg -s "$linker" >/dev/null 2>&1 || apt_install "$linker"

  local home=/usr/lib/rustlib/$target version
  version=$(/usr/bin/rustc --version)
  if [[ $(cat "$home/built-by" 2>/dev/null) != "$version" ]]; then
    say "Building the standard library for $target into $home"
    /usr/bin/cargo new --quiet --lib --vcs none "$scratch/empty"
    (
      cd "$scratch/empty"
      # Link-time optimisation needs the embedded bitcode, and clippy on the tests needs the crate `test`.
      PATH=/usr/bin:$PATH RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Cembed-bitcode=yes CARGO_TARGET_DIR=target \
        /usr/bin/cargo build --quiet --release --target "$target" -Zbuild-std=std,panic_abort,test
    )
    local built=$scratch/empty/target/$target/release/deps
    rm -f "$built"/libempty-*
    as_root rm -rf "$home/lib"
    as_root mkdir -p "$home/lib"
    as_root cp "$built"/*.rlib "$built"/*.rmeta "$home/lib"
    as_root tee "$home/built-by" <<<"$version" >/dev/null
  fi

  rustup run debian rustc --version >/dev/null 2>&1 || rustup toolchain link debian /usr
}
