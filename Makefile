# Every target sets up what it needs, in .venv. Python 3.11 or later is all that must be there.
PYTHON ?= python3
BIN := .venv/bin
MAKEFLAGS += --jobs=2  # the kernels compile while the rest is set up
QUICK_TESTS := \
	tests/cli/test_shift_types.py \
	tests/cli/test_calendar.py::test_someone_who_left_loses_their_events \
	tests/cli/test_batch.py::test_closing_a_dask_batch_ends_its_running_search \
	tests/graph/test_graph.py \
	tests/io/test_toml_errors.py \
	tests/languages/test_notation.py \
	tests/wards/test_leave.py \
	tests/zinc/test_backend.py::test_solve_gives_a_checked_roster_that_repeats

.PHONY: demo test lint docs floors floors-quick setup tools clean

demo: setup  ## solve a shop's day, and write roster.json and roster.html
	$(BIN)/cpshift solve instances/shop.toml --time-limit 10 --output roster.json --report roster.html

test: setup lint tools  ## lint, types and tests
	$(BIN)/pytest -q -n 2 --dist worksteal

floors: export NUMBA_CACHE_DIR := $(CURDIR)/.venv/floors/numba
floors: .venv/floors/ready  ## the tests, or those in TESTS, on the lowest versions that pyproject.toml allows
	.venv/floors/bin/python -m pytest -q $(TESTS)

# These tests go through each dependency once. They use the kernels that `setup` has compiled if .venv has the lowest
# numba too. Otherwise they compile their own, which a higher lowest version would spare them.
floors-quick: setup .venv/floors/ready  ## a few tests on the lowest versions, for CI
	.venv/floors/bin/python -m pytest -q $(QUICK_TESTS)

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

# It sees the packages of .venv behind its own, so only those whose lowest version differs are installed.
SITE := -c 'import sysconfig; print(sysconfig.get_path("purelib"))'
.venv/floors/ready: .venv/dev .ci/floors.py
	$(BIN)/python -m venv --clear --without-pip .venv/floors
	{ $(BIN)/python $(SITE); pwd; } > "$$(.venv/floors/bin/python $(SITE))/behind.pth"
	$(BIN)/python .ci/floors.py > .venv/floors/pins.txt
	.venv/floors/bin/python -m pip install --quiet --disable-pip-version-check --no-compile -r .venv/floors/pins.txt
	@touch $@
