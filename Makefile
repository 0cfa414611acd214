# Each target first creates the environment that it needs, in .venv.
PYTHON ?= python3
STUDY ?= configs/influenza-trial.yaml
BIN := .venv/bin
PYTEST := $(BIN)/python -m pytest --quiet -rfEs --numprocesses auto --maxprocesses 4 --dist loadfile
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
# As pip does for a package that is not editable.
COMPILE := $(BIN)/python -m compileall -q vereport

.PHONY: report test quick prose lint generated bench

report: .venv/.installed
	$(BIN)/vereport render $(STUDY)

test: .venv/.installed-dev
	$(PYTEST)

# The numbers and the reading of study files; no kernel, document or browser.
quick: .venv/.installed-dev
	$(PYTEST) vereport/stats tests/solving tests/record/test_reference_cases.py \
		tests/study --ignore tests/study/test_fuzz.py --ignore tests/study/test_limits.py

# Stores what the reports now say, in tests/stored_prose. Read the diff before you commit it.
prose: .venv/.installed-dev
	$(PYTEST) --regen-all -k test_the_prose_is_as_stored tests/test_examples.py tests/present/test_truth.py

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

generated: .venv/.installed-dev
	$(BIN)/python scripts/generate.py

bench: .venv/.installed
	$(COMPILE)
	$(BIN)/python benchmarks/run.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "vereport needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	$(COMPILE)
	@touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[dev]"
	$(COMPILE)
	@touch $@ .venv/.installed
