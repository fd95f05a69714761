name: Tests and portable folders

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-latest]
        python: ["3.11", "3.x"] # The oldest that is supported, and the newest.
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          check-latest: true
      - run: .ci/run

  lowest-versions:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: .ci/lowest

  portable:
    strategy:
      fail-fast: false
      matrix:
        # A Linux folder runs only where the C library is no older than the one it was built on.
        os: [ubuntu-24.04, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: python .ci/portable/build.py
      - run: python .ci/portable/prove.py
      # An artifact loses its files' permissions, so Linux's folder goes in an archive.
      - if: runner.os == 'Linux'
        run: tar -czf dist/fieldkit.tar.gz -C dist fieldkit && rm -r dist/fieldkit
      - uses: actions/upload-artifact@v4
        with:
          name: fieldkit-${{ runner.os }}
          path: dist
