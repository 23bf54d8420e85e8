# What `soak` and `coverage` share. They run in this folder.

corpus=${CORPUS:-${XDG_CACHE_HOME:-$HOME/.cache}/tintype-soak}
host=$(rustc --print host-tuple)
every_target=$(basename -s .rs fuzz_targets/*.rs)

# cargo_for KIND COMMAND...: KIND is `coverage`, or the sanitizer of a fuzzer: `address` or `none`.
cargo_for() {
  local flags="--cfg fuzzing -Ccodegen-units=16"
  if [[ $1 == coverage ]]; then
    flags+=" -Cinstrument-coverage -Copt-level=1"
  else
    flags+=" -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4"
    flags+=" -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table"
    # Tracing comparisons finds the magic numbers of a file. A script of calls has none, and is only slowed.
    if [[ $1 == none ]]; then flags+=" -Cllvm-args=-sanitizer-coverage-trace-compares"; else flags+=" -Zsanitizer=$1"; fi
  fi
  # With a target named, build scripts are spared the flags. RUSTC_BOOTSTRAP allows the sanitizer.
  RUSTC_BOOTSTRAP=1 RUSTFLAGS=$flags cargo "$2" --quiet --release --locked --target "$host" \
    --target-dir "target/$1" "${@:3}"
}
