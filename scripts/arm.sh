#!/bin/sh
# Builds for 64-bit Arm, as on a Raspberry Pi, and runs under qemu-user the tests that hold the CPU
# engine's NEON code and the front end to the same bits as everywhere else.
set -eu
cd "$(dirname "$0")/.."
target=aarch64-unknown-linux-gnu
toolchain=$PWD/target/arm-toolchain

has_target() {
    [ -d "$(rustc --print target-libdir --target $target)" ]
}

PATH=$toolchain/bin:$PATH
if ! has_target && ! timeout 120 rustup target add $target && command -v micromamba >/dev/null; then
    echo "Installing with micromamba, into target/arm-toolchain: Rust, with its library for Arm" >&2
    micromamba create --yes --quiet --prefix "$toolchain" --channel conda-forge rust rust-std-$target
    hash -r
fi
if ! has_target; then
    echo "error: Rust has no standard library for $target" >&2
    echo "  help: add it with rustup, or install micromamba, then run this again" >&2
    exit 1
fi

export CARGO_TARGET_DIR=target/arm
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
run() {
    cargo test --locked --target $target --package warpline-dp --package warpline-features \
        --package warpline-speech --package warpline-testbench "$@"
}
run --test engines -- cpu_levels --nocapture
run --test frames
run --lib -- wavefront:: float:: distance:: matrix:: front_end::
