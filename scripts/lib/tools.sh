# shellcheck shell=bash
# Finds or installs each tool. What is already there is used if its version fits.

source "$(dirname "${BASH_SOURCE[0]}")/debian.sh"
source "$(dirname "${BASH_SOURCE[0]}")/common.sh"

wasm=wasm32-unknown-unknown
trunk_version=0.21.14
splitter_version=0.2.4
least_rust=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
least_node=$(sed -n 's/.*"node": ">=\(.*\)".*/\1/p' package.json)
# The command must have exactly the version of the crate.
bindgen_version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)

export TRUNK_SKIP_VERSION_CHECK=true
# Trunk rejects the usual NO_COLOR=1.
if [[ -n ${NO_COLOR:-} ]]; then export NO_COLOR=true; fi

version_of() { "$1" --version 2>/dev/null | awk '{ print $2 }'; }

rust_is_recent() { at_least "$(version_of rustc)" "$least_rust"; }

rust_fits() { rust_is_recent && [[ -d $(rustc --print target-libdir --target $wasm) ]]; }

rustup_briefly() { RUSTUP_DOWNLOAD_TIMEOUT=20 RUSTUP_MAX_RETRIES=1 rustup "$@"; }

# Selects a Rust that compiles to WebAssembly, leaving the user's default toolchain as it is.
need_rust() {
  has cc || die "Rust needs a C compiler to link: install build-essential, or run xcode-select --install"
  if rust_fits; then return; fi
  has rustup || die "install rustup from https://rustup.rs"

  local known
  for known in "$least_rust" debian; do
    if RUSTUP_AUTO_INSTALL=0 RUSTUP_TOOLCHAIN=$known rust_fits; then
      export RUSTUP_TOOLCHAIN=$known
      return
    fi
  done

  if rust_is_recent; then
    say "Adding the Rust target $wasm with rustup"
    if rustup_briefly target add $wasm; then return; fi
  else
    say "Installing Rust $least_rust with rustup, beside your default toolchain"
    if rustup_briefly toolchain install "$least_rust" --profile minimal --target $wasm --no-self-update; then
      export RUSTUP_TOOLCHAIN=$least_rust
      return
    fi
  fi

  can_use_apt || die "rustup cannot download $wasm, and the fallback needs Debian 12 with root or sudo"
  say "rustup cannot download; using Debian's Rust instead"
  install_debian_rust $wasm
  export RUSTUP_TOOLCHAIN=debian
  rust_fits || die "Debian's Rust is older than $least_rust"
}

need_rust_linters() {
  # A standard library that was built by hand may lack the crate `test`.
  if [[ ${RUSTUP_TOOLCHAIN:-} == debian ]]; then install_debian_rust $wasm; fi
  if cargo clippy --version >/dev/null 2>&1 && cargo fmt --version >/dev/null 2>&1; then return; fi
  say "Adding clippy and rustfmt with rustup"
  rustup_briefly component add clippy rustfmt
}

need_node() {
  has node && has npm && at_least "$(node -p process.versions.node)" "$least_node" ||
    die "install Node.js $least_node or later, with npm, from https://nodejs.org"
}

need_npm_packages() {
  if cmp -s package-lock.json node_modules/.installed-lock.json; then return; fi
  say "Installing wasm-opt, the linters and the browser driver into node_modules with npm"
  npm ci --include=dev --no-audit --no-fund
  cp package-lock.json node_modules/.installed-lock.json
}

# This machine's name in release archives. On Linux, the musl builds run on any distribution.
platform() {
  local cpu
  cpu=$(uname -m | sed 's/^arm64$/aarch64/')
  if [[ $(uname -s) == Darwin ]]; then echo "$cpu-apple-darwin"; else echo "$cpu-unknown-linux-musl"; fi
}

# download_tool COMMAND VERSION URL: installs COMMAND from a release archive, if it runs here.
download_tool() {
  local folder=$scratch/$1 binary
  mkdir -p "$folder" "$tools/bin"
  curl --fail --silent --location --proto '=https' --connect-timeout 5 --speed-limit 10000 --speed-time 15 \
    --output "$folder.tar.gz" "$3" && tar -xzf "$folder.tar.gz" -C "$folder" || return 1
  binary=$(find "$folder" -type f -name "$1")
  [[ $(version_of "$binary") == "$2" ]] && mv "$binary" "$tools/bin/"
}

# compile_tool COMMAND VERSION CRATE [CARGO ARGUMENTS...]
# Unoptimised: these tools run for seconds, and optimising them takes many minutes. Started
# outside the checkout, so that its cargo settings do not apply.
compile_tool() (
  cd "$scratch"
  CARGO_PROFILE_DEV_DEBUG=0 CARGO_INCREMENTAL=0 \
    cargo install --force --debug --root "$tools" --bin "$1" --version "$2" "${@:3}"
)

# need_tool COMMAND VERSION URL CRATE [CARGO ARGUMENTS...]
need_tool() {
  local command=$1 version=$2 url=$3
  shift 3
  if [[ $(version_of "$command") == "$version" ]]; then return; fi
  say "Installing $command $version into $tools/bin"
  if download_tool "$command" "$version" "$url"; then return; fi
  say "No prebuilt $command could be fetched; compiling it, which takes a few minutes"
  compile_tool "$command" "$version" "$@"
}

need_trunk() {
  local releases=https://github.com/trunk-rs/trunk/releases/download
  need_tool trunk $trunk_version "$releases/v$trunk_version/trunk-$(platform).tar.gz" trunk --locked
}

# Not --locked: its lock file names a version of webpki-roots that some mirrors do not serve.
need_bindgen() {
  local releases=https://github.com/wasm-bindgen/wasm-bindgen/releases/download
  need_tool wasm-bindgen "$bindgen_version" \
    "$releases/$bindgen_version/wasm-bindgen-$bindgen_version-$(platform).tar.gz" wasm-bindgen-cli
}

# It has no release archives, and does not tell its version.
need_splitter() {
  if grep -qs "^\"wasm_split_cli_support $splitter_version " "$tools/.crates.toml"; then return; fi
  say "Compiling wasm-split-cli $splitter_version into $tools/bin"
  compile_tool wasm-split-cli $splitter_version wasm_split_cli_support --features build-binary
}

# The tools that build the page install side by side, while the caller does other work.
page_tools=(need_npm_packages need_trunk need_bindgen need_splitter)

start_page_tools() {
  local tool
  need_node
  for tool in "${page_tools[@]}"; do start "$tool"; done
}

finish_page_tools() {
  finish "${page_tools[@]}"
  hash -r
}

# What `cargo` needs to compile the page and its workers, as Trunk does.
page_flags=(--profile page --locked --target $wasm --no-default-features --features page)
worker_flags=(--release --locked --target $wasm --no-default-features --features web)

# Trunk would compile the programs in turn, and only once it is installed itself. Arguments go to cargo.
compile_page() {
  start compile_workers
  cargo build "${page_flags[@]}" --bin app "$@"
  finish compile_workers
}

compile_workers() { cargo build "${worker_flags[@]}" --bin worker --bin reader; }

# The starters only shorten a first visit, so a build for one's own machine does without them.
compile_site() { compile_page --bin 'starter-*'; }

# first_command CANDIDATE...: prints the path of the first that exists, or fails.
first_command() {
  local candidate
  for candidate in "$@"; do
    if command -v "$candidate"; then return; fi
  done
  return 1
}

find_chromium() {
  first_command "${CHROMIUM:-}" chromium chromium-browser google-chrome \
    "/Applications/Chromium.app/Contents/MacOS/Chromium" \
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome" ||
    first_command "$(node -p 'require("playwright-core").chromium.executablePath()' 2>/dev/null)"
}

find_firefox() { first_command "${FIREFOX:-}" firefox-esr firefox /Applications/Firefox.app/Contents/MacOS/firefox; }

# Elsewhere than on Debian, this needs the npm packages, and leaves Firefox to the user.
need_browsers() {
  local missing=()
  if can_use_apt; then
    find_chromium >/dev/null || missing+=(chromium)
    find_firefox >/dev/null || missing+=(firefox-esr)
    if ((${#missing[@]})); then apt_install "${missing[@]}" fonts-dejavu-core; fi
  elif ! find_chromium >/dev/null; then
    say "Downloading Chromium into Playwright's cache"
    playwright-core install chromium --no-shell || die "install Chromium, or set CHROMIUM to its path"
  fi
}
