# shellcheck shell=bash
# Checks that `cargo install` gives a working command, from a git URL and from a packaged crate.

# install_and_run NAME CARGO-ARGUMENTS...
install_and_run() {
  local root=$scratch/$1 target=${CARGO_TARGET_DIR:-$PWD/target}
  shift
  mkdir "$root"
  (
    cd "$root"
    # Dependencies keep their own level, so those that the tests compiled are used again.
    CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_INCREMENTAL=0 PATH=$PATH:$root/bin \
      cargo install --quiet --locked --debug --root "$root" --target-dir "$target" "$@"
    bin/stairwave run 'stairwave?alpha=2.8&p=0.3&cutoff=300&x=0' --format json >result.json
    # Jelenković (1999), Example 1.
    grep -Eq '"rho": ?0\.34086' result.json || die "the installed command printed $(cat result.json)"
  )
}

# Makes a repository of the working tree, so that uncommitted changes count too.
need_snapshot() {
  local repository=$scratch/repository
  if [[ -d $repository ]]; then return; fi
  git init --quiet "$repository"
  git --git-dir "$repository/.git" --work-tree . add --all
  git -C "$repository" -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false \
    commit --quiet --no-verify --message Snapshot
}

check_install_from_git() {
  need_snapshot
  install_and_run from-git --git "file://$scratch/repository" stairwave
}

check_install_from_package() {
  cargo package --quiet --locked --no-verify --allow-dirty --target-dir "$scratch"
  mkdir "$scratch/crate"
  # -m: with the archive's fixed dates, cargo would take an earlier build as up to date.
  tar -xzmf "$scratch"/package/stairwave-*.crate -C "$scratch/crate" --strip-components 1
  install_and_run from-package --path "$scratch/crate"
}
