# shellcheck shell=bash
# Builds and checks the Python package and the ES module, each installed outside the checkout.

least_python=$(sed -n 's/^requires-python = ">=\(.*\)"/\1/p' pyproject.toml)
venv=$scratch/venv

# cargo_metadata ACCESSOR: prints a part of what `cargo metadata` says, such as .target_directory.
cargo_metadata() {
  cargo metadata --format-version 1 --no-deps --locked |
    node -p "JSON.parse(require('node:fs').readFileSync(0, 'utf8'))$1 ?? ''"
}

# Debian's Python cannot make a virtual environment without a further package.
python_fits() { at_least "$(version_of python3)" "$least_python" && python3 -c 'import ensurepip' 2>/dev/null; }

need_python() {
  if ! python_fits && can_use_apt; then apt_install python3 python3-venv; fi
  python_fits || die "install Python $least_python or later, with its module venv"
}

need_python_packages() {
  say "Installing pytest, pandas and the Python linters into a temporary environment with pip"
  python3 -m venv "$venv"
  "$venv/bin/pip" install --quiet --no-compile --requirement bindings/python/tests/requirements.txt
}

lint_python() {
  "$venv/bin/ruff" check --no-cache
  "$venv/bin/ruff" format --no-cache --check
  "$venv/bin/mypy" --cache-dir "$scratch/mypy"
}

# pip_install SOURCE: unoptimised, and in the checkout's own folders, so that compiled dependencies are used again.
pip_install() {
  local target build
  target=$(cargo_metadata .target_directory)
  build=$(cargo_metadata .build_directory)
  CARGO_TARGET_DIR=$target CARGO_BUILD_BUILD_DIR=${build:-$target} CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_INCREMENTAL=0 \
    MATURIN_PEP517_ARGS="--profile dev" "$venv/bin/pip" install --quiet --no-cache-dir "$1"
}

check_python_from_git() {
  need_snapshot
  pip_install "git+file://$scratch/repository"
  local tests=$PWD/bindings/python/tests
  # -I and importlib: the package's sources, which lie beside the tests, must not be found in its place.
  (cd "$scratch" && "$venv/bin/python" -I -B -m pytest --quiet -p no:cacheprovider --import-mode=importlib "$tests")
}

check_python_from_checkout() {
  "$venv/bin/pip" uninstall --quiet --yes stairwave
  pip_install .
  # Jelenković (1999), Example 1.
  "$venv/bin/python" -I -c 'import stairwave
assert abs(stairwave.run("stairwave", alpha=2.8, p=0.3, cutoff=300, x=0).scalars["rho"] - 0.34086) < 1e-5'
}

# check_module FOLDER: packs the built module, installs it in a new project, and tests it there.
check_module() {
  local project=$scratch/project
  mkdir "$project"
  (
    cd "$project"
    echo '{ "private": true, "type": "module" }' >package.json
    npm install --silent --offline --no-audit --no-fund "./$(npm pack --silent "$1")"
  )
  PROJECT=$project node --test --test-timeout=300000 --test-reporter=spec bindings/js/tests/*.test.js
}
