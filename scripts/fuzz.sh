#!/usr/bin/env bash
# fuzz.sh SECONDS PARSER…: fuzzes each parser for so long. A finding lands among its inputs in
# tests/fuzz/inputs, where `cargo test` replays it: mend it, give it a name, and commit it.
set -euo pipefail
cd "$(dirname "$0")/.."
# cargo-fuzz passes flags that a stable compiler takes only with this. The crate has no unsafe code,
# so no sanitizer is needed.
export RUSTC_BOOTSTRAP=1
for parser in "${@:2}"; do
  mkdir -p "target/fuzz/corpus/$parser"
  PARSER=$parser cargo fuzz run --fuzz-dir tests/fuzz --target-dir target/fuzz --sanitizer none --debug-assertions parsers \
    "target/fuzz/corpus/$parser" "tests/fuzz/inputs/$parser" -- \
    -max_total_time="$1" -timeout=20 -rss_limit_mb=1500 -max_len=6000 -artifact_prefix="tests/fuzz/inputs/$parser/"
done
