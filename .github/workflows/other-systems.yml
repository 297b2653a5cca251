# The README's steps for a machine without make, on Windows and macOS. This workflow has never been run.
name: Windows and macOS

on:
  push: {branches: [main]}
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [windows-latest, macos-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "${{ matrix.python }}"}
      - if: runner.os == 'macOS'
        run: brew install redis nginx postgresql@17 && echo "$(brew --prefix postgresql@17)/bin" >> "$GITHUB_PATH"
      - run: python -m pip install -r requirements-dev.txt -e .
      - run: python -m playwright install chromium
      # Windows has no Redis, and neither has Linux's private disks, so here a test may be skipped.
      - run: python -m pytest
        env: {CI: "false"}

  # The tools of the tests have no wheels for it, so this only installs the product and solves with it.
  windows-on-arm:
    runs-on: windows-11-arm
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.13"}
      - run: python -m pip install --only-binary ":all:" -r requirements.txt
      - run: python -m leansteel solve examples/report-portal.json
