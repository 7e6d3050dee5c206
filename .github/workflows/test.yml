name: Test

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    name: ${{ matrix.script }}
    strategy:
      fail-fast: false
      matrix:
        script: [ci/test, ci/llvm19]
    runs-on: ubuntu-latest
    timeout-minutes: 45
    container:
      # Debian 12 packages both versions of LLVM and every emulator. Rust is pinned, so that a new
      # release's lints cannot fail a change that did not cause them.
      image: rust:1.95-bookworm
      # An init process reaps the emulators whose parents the tests kill.
      options: --init
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: ${{ matrix.script }}
