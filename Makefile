PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

PYTEST := -m pytest -n auto --maxprocesses 4 --dist worksteal

.PHONY: demo test test-slow test-oldest coverage lint docs notebooks benchmarks

demo: $(VENV)/.core
	$(BIN)/python scripts/run_grover.py --marked 011

test: $(VENV)/.dev
	$(BIN)/python $(PYTEST) -m "not slow"

test-slow: $(VENV)/.dev
	$(BIN)/python $(PYTEST) -m slow

# Each dependency at the lowest version that pyproject.toml allows, in an environment of its own.
test-oldest:
	test -d .venv-oldest || $(PYTHON) -m venv .venv-oldest
	$(PYTHON) scripts/oldest_versions.py > .venv-oldest/constraints.txt
	.venv-oldest/bin/python -m pip install --quiet --disable-pip-version-check -c .venv-oldest/constraints.txt -e '.[dev]'
	.venv-oldest/bin/python $(PYTEST) -m "not slow" $(ONLY)

coverage: $(VENV)/.dev
	$(BIN)/python $(PYTEST) -m "not slow" --cov

docs: $(VENV)/.docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --keep-going docs site

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

notebooks: $(VENV)/.notebooks
	PATH="$(abspath $(BIN)):$$PATH" jupyter lab notebooks

# The peers pin older libraries, so they get an environment of their own.
benchmarks:
	test -d .venv-benchmarks || $(PYTHON) -m venv .venv-benchmarks
	.venv-benchmarks/bin/python -m pip install --quiet --disable-pip-version-check -e '.[benchmarks]'
	for name in $(or $(ONLY),speed simulation oracles scaling claims workers noise_model hardware formulas own_oracles optimisation subgroups internals); do \
		.venv-benchmarks/bin/python benchmarks/$$name.py || exit; done

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml | $(BIN)/python
	$(INSTALL) -c constraints.txt -e .
	touch $@

$(VENV)/.dev $(VENV)/.docs $(VENV)/.notebooks: $(VENV)/.%: pyproject.toml | $(BIN)/python
	$(INSTALL) -c constraints.txt -e '.[$*]'
	touch $@
