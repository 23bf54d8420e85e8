# What `soak` and `coverage` share. They run in this folder.

corpus=${CORPUS:-${XDG_CACHE_HOME:-$HOME/.cache}/tintype-soak}
host=$(rustc --print host-tuple)
every_target=$(basename -s .rs fuzz_targets/*.rs)

# cargo_for KIND COMMAND...: KIND is `coverage`, or the sanitizer of a fuzzer: `address` or `none`.
cargo_for() {
  local flags="--cfg fuzzing -Ccodegen-units=16"
  if [[ $1 == coverage ]]; then
    flags+=" -Cinstrument-coverage -Copt-level=0"
  else
    flags+=" -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4"
    for kind in inline-8bit-counters pc-table trace-compares; do
      flags+=" -Cllvm-args=-sanitizer-coverage-$kind"
    done
    [[ $1 == none ]] || flags+=" -Zsanitizer=$1"
  fi
  # With a target named, build scripts are spared the flags. RUSTC_BOOTSTRAP allows the sanitizer.
  RUSTC_BOOTSTRAP=1 RUSTFLAGS=$flags cargo "$2" --quiet --release --locked --target "$host" \
    --target-dir "target/$1" "${@:3}"
}
