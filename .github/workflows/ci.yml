name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # .ci/run installs Debian's packages, and the specs need root to change users and to make namespaces and mounts.
    container:
      image: node:20-bookworm
      options: --privileged --init --user root
    steps:
      - uses: actions/checkout@v4
        with:
          # test:compat builds released commits from the history.
          fetch-depth: 0
          persist-credentials: false
      # The workspace belongs to the runner's user, and git refuses another user's repository.
      - run: git config --system --add safe.directory '*'
      - run: .ci/run
