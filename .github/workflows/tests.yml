name: Tests

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 5 * * 1"  # weekly, so that a new release of a library is met before a user meets it

permissions:
  contents: read

jobs:
  tests:
    name: ${{ matrix.os }}, Python ${{ matrix.python }}, ${{ matrix.versions }} versions
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          - {os: ubuntu-latest, python: "3.11", versions: pinned}
          - {os: windows-latest, python: "3.12", versions: pinned}
          - {os: macos-latest, python: "3.12", versions: pinned}
          - {os: ubuntu-latest, python: "3.11", versions: lowest}
          - {os: ubuntu-latest, python: "3.13", versions: latest}
          - {os: ubuntu-latest, python: "3.14", versions: latest}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - if: matrix.versions == 'lowest'
        run: python scripts/lowest.py > lowest.txt && pip install -c lowest.txt -e ".[dev]"
      - if: matrix.versions == 'pinned'
        run: pip install -c constraints.txt -e ".[dev]"
      - if: matrix.versions == 'latest'
        run: pip install -e ".[dev]"
      - run: python -m pytest --quiet -rfEs --numprocesses auto --maxprocesses 4 --dist loadfile

  lint:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make lint
