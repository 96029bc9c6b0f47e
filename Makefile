PYTHON ?= python3
BIN := .venv/bin
# The tests start many processes, and each would compile all of the Python again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-installation quick lint install

run: .venv/app-installed
	$(BIN)/domset serve

test: install
	$(BIN)/python tests/explorer/page/chromium.py
	$(BIN)/python -m pytest --numprocesses auto --maxschedchunk 2 -m "not installation"

test-installation: install
	$(BIN)/python tests/explorer/page/chromium.py
	$(BIN)/python -m pytest --numprocesses auto -m installation

quick: install
	$(BIN)/python -m pytest --numprocesses auto --ignore tests/explorer/page -m "not slow and not installation"

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/oxlint assets/scripts tests

install: .venv/tests-installed

# pip arrives last, so an environment without it was left half made, perhaps by another Python.
$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: try make PYTHON=python3.12")'
	rm -f $(BIN)/python*
	$(PYTHON) -m venv .venv

.venv/app-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --editable .
	touch $@

.venv/tests-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --editable '.[test]'
	touch $@ .venv/app-installed
