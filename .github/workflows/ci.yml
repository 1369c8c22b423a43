name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      # The recordings are not in the repository, so the tests on them print SKIPPED here.
      # docs/hardware/verification.md lists what that leaves out.
      - run: .ci/run
        env:
          # Ubuntu's chromium is a snap, which cannot see the tests' folders. The runner has Chrome.
          CHROMIUM: google-chrome

  oldest-rust:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: scripts/install.sh build
      # The version is `rust-version` in Cargo.toml.
      - run: rustup toolchain install 1.89 --profile minimal --component clippy
      - run: cargo +1.89 clippy --workspace --all-targets --locked --keep-going -- -D warnings

  install:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - run: scripts/check-install.sh
