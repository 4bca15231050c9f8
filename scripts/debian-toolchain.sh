#!/usr/bin/env bash
# Makes DIR/bin a Rust toolchain with the wasm32 target, from Debian 12's packages, for machines
# where rustup cannot download one. Debian has the standard library's source but no wasm build of
# it for its current compiler, so that is compiled here, once for each compiler version.
set -euo pipefail
# shellcheck source=scripts/system.sh
source "$(dirname "$0")/system.sh"
sysroot=${1:?usage: debian-toolchain.sh DIR}
target=wasm32-unknown-unknown

apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web
about=$(/usr/bin/rustc -vV)
field() { sed -n "s/^$1: //p" <<<"$about"; }
llvm=$(field 'LLVM version' | cut -d. -f1)
apt_install "lld-$llvm"
[[ $(cat "$sysroot/complete" 2>/dev/null) == "$about" ]] && exit

say "building the wasm standard library (once; about two minutes)"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
(
  cd "$scratch"
  unset CARGO_TARGET_DIR CARGO_ENCODED_RUSTFLAGS
  export RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Cembed-bitcode=yes
  /usr/bin/cargo init --quiet --lib --vcs none --name placeholder
  /usr/bin/cargo build --quiet --release --target $target -Zbuild-std=std,panic_abort,test
)

libraries=$sysroot/lib/rustlib
rm -rf "${sysroot:?}/bin" "$libraries/$target"
mkdir -p "$sysroot/bin" "$libraries/$target/lib"
find "$scratch/target/$target/release/deps" -name '*.rlib' ! -name 'libplaceholder-*' -exec cp {} "$libraries/$target/lib" \;
ln -sfn "/usr/lib/rustlib/$(field host)" "$libraries/$(field host)"

# Not sh: it drops variables such as CARGO_BIN_EXE_langevin-lab, whose names have a hyphen.
wrap() {
  printf '#!/bin/bash\n%s "$@"\n' "$2" >"$sysroot/bin/$1"
  chmod +x "$sysroot/bin/$1"
}
wrap rustc "exec /usr/bin/rustc --sysroot '$sysroot'"
wrap rustdoc "exec /usr/bin/rustdoc --sysroot '$sysroot'"
wrap cargo "SYSROOT='$sysroot' exec /usr/bin/cargo"
ln -s "/usr/lib/llvm-$llvm/bin/lld" "$sysroot/bin/rust-lld"
ln -s /usr/bin/{cargo-clippy,clippy-driver,cargo-fmt,rustfmt} "$sysroot/bin"
echo "$about" >"$sysroot/complete"
