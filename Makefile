# Every target sets up what it needs, in .venv. Python 3.11 or later is all that must be there.
PYTHON ?= python3
BIN := .venv/bin
MAKEFLAGS += --jobs=2  # the kernels compile while the rest is set up

.PHONY: demo test lint docs floors setup tools clean

demo: setup  ## solve a shop's day, and write roster.json and roster.html
	$(BIN)/cpshift solve instances/shop.toml --time-limit 10 --output roster.json --report roster.html

test: setup lint tools  ## lint, types and tests
	$(BIN)/pytest -q -n 2 --dist worksteal

floors: export NUMBA_CACHE_DIR := $(CURDIR)/.venv/floors/numba
floors: .venv/floors/ready  ## the tests, or those in TESTS, on the lowest versions that pyproject.toml allows
	.venv/floors/bin/pytest -q $(TESTS)

docs: .venv/docs  ## the manual as a site, in build/docs; any warning fails it
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --doctree-dir build/doctrees docs build/docs

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

setup: .venv/kernels

tools:
	@sh .ci/install-tools

clean:
	rm -rf .venv build dist roster.json roster.html

.venv/base: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "cpshift needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/kernels: .venv/base
	$(BIN)/cpshift warm
	@touch $@

.venv/dev: .venv/base
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@

.venv/docs: .venv/base
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[docs]'
	@touch $@

.venv/floors/ready: pyproject.toml .ci/floors.py
	$(PYTHON) -m venv --clear .venv/floors
	$(PYTHON) .ci/floors.py > .venv/floors/pins.txt
	.venv/floors/bin/pip install --quiet --disable-pip-version-check --constraint .venv/floors/pins.txt --editable '.[dev]'
	@touch $@
