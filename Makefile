# Every target works alone in a fresh clone: it creates .venv and installs what it needs.
PYTHON ?= python3
PORT ?= 4200
ARGS ?=

BIN := .venv/bin

.PHONY: install tables test test-all lint serve bench

install: .venv/installed

# The paper's Tables 1 and 2, into results/paper. Running it again resumes.
tables: .venv/installed
	@$(BIN)/mdrsp sweep paper $(ARGS)

# One process more than there are cores, up to four, since some tests mostly wait. ARGS="-n 0" uses one.
# Bytecode is always kept, or each of the many processes that the tests start would compile the sources.
PYTEST := PYTHONDONTWRITEBYTECODE= $(BIN)/python -m pytest -n auto --maxprocesses 4

test: .venv/installed-test
	$(PYTEST) -m "not slow" $(ARGS)

# The slow tests too: SLURM, the browser, deployments, outside clusters and the long differential runs.
# ARGS="-m slow" runs only those.
test-all: .venv/installed-test
	$(PYTEST) $(ARGS)

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# A Prefect server and a worker, with the deployments of prefect.yaml. Ctrl-C stops them.
serve: .venv/installed
	@exec $(BIN)/mdrsp serve --port $(PORT)

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks.solvers $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "mdrsp needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

# The solver's own libraries come first, so that it compiles while the others install and the services start.
.venv/installed: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv and compiling the solver, which takes a minute or two" >&2
	@$(BIN)/python -m pip install --quiet $$(grep -Eo '(highspy|numba|numpy|pyscipopt)>=[0-9.,<]+' $<) >&2
	@$(BIN)/python -c 'from flows.compilation import compile_in_turn as run; run()' >/dev/null 2>&1 &
	@$(BIN)/python -m pip install --quiet --editable . >&2
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv with the extra '$*', which takes a minute or two" >&2
	@$(BIN)/python -m pip install --quiet --editable '.[$*]' >&2
	@touch $@ .venv/installed
