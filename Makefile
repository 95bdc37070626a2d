PYTHON ?= python3
BIN := .venv/bin
# Checks must not touch the user's own data folder.
SCRATCH := GOOSEMGMT_HOME=build/home
PARALLEL := -n auto --maxprocesses 4 --dist worksteal

# The tests fill every core already, and our matrices are too small to share out.
export OPENBLAS_NUM_THREADS ?= 1

.PHONY: demo test test-long test-postgres test-lowest windows-wheels lint manual translations requirements

demo: .venv/installed
	$(BIN)/goosemgmt demo $(ARGS)

test: manual
	$(BIN)/pytest -m "not long" $(PARALLEL) $(ARGS)

test-long: manual
	$(BIN)/pytest -m long $(PARALLEL) $(ARGS)

test-postgres: .venv/installed-dev
	$(BIN)/python -m tests.helpers.on_postgres tests/goosemgmt -m "not slow and not sqlite_only" \
		$(PARALLEL) $(ARGS)

# The tests that exercise each dependency, on the oldest Python and the oldest version of each
# that pyproject.toml allows. ARGS replaces them: ARGS=tests is the whole suite.
LOWEST := build/lowest
LOWEST_TESTS := -m lower_bounds -k 'not embedded'
test-lowest: | $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python 3.11 $(LOWEST)
	$(BIN)/uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct pyproject.toml \
		-o $(LOWEST)/requirements.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST) --compile-bytecode \
		-r $(LOWEST)/requirements.txt -e '.[dev]'
	$(LOWEST)/bin/python -m tools.lower_bounds
	$(LOWEST)/bin/pytest $(PARALLEL) $(or $(ARGS),$(LOWEST_TESTS))

# Windows has no compiler, so every pinned version needs a wheel.
windows-wheels: | $(BIN)/uv
	for python in 3.11 3.12 3.13 3.14; do \
		$(BIN)/uv pip compile --quiet --only-binary :all: --python-platform windows \
			--python-version $$python requirements.txt >/dev/null || exit; \
	done

lint: manual
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(SCRATCH) $(BIN)/mypy
	$(BIN)/lint-imports
	$(SCRATCH) $(BIN)/goosemgmt check --fail-level WARNING
	$(SCRATCH) $(BIN)/goosemgmt makemigrations --check --dry-run

manual: .venv/installed-dev
	$(BIN)/mkdocs build --strict

translations: .venv/installed-dev
	$(SCRATCH) DJANGO_SETTINGS_MODULE=goosemgmt.config.settings $(BIN)/python -m tools.translations

COMPILE := $(BIN)/uv pip compile --quiet --universal --no-header --python-version 3.11 pyproject.toml
requirements: | $(BIN)/uv
	$(COMPILE) -o requirements.txt
	$(COMPILE) --extra dev -c requirements.txt -o requirements-dev.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(BIN)/uv: | $(BIN)/python
	$(BIN)/python -m pip install --quiet uv

.venv/installed: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing goosemgmt into .venv; this takes a minute."
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	@touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	@touch $@
