name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    # The tests compare xfer with Debian 12's Apertium, and use its Chromium.
    container:
      image: debian:bookworm
      # Tests kill servers and check that their workers end, so orphans must be reaped.
      options: --init
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
