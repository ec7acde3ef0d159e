PYTHON ?= python3
BIN := .venv/bin
INSTALL := PYTHONWARNINGS=ignore $(BIN)/python -m pip install --quiet --constraint constraints.txt
OLDEST ?= .venv/minimums
OTHER ?= .venv/other

.PHONY: demo test test-tracing test-minimums lint benchmark

demo: .venv/.product
	$(BIN)/bidproof check golden-ratio --bidders 1+ --require proof

test: .venv/.dev
	$(BIN)/pytest -q -n 2

# The tests of tracing on another interpreter: make test-tracing PYTHON=python3.13
test-tracing: $(OTHER)/.ready
	$(OTHER)/bin/pytest -q -n 2 tests/tracing

# The suite, with every dependency at the oldest release that pyproject.toml allows.
test-minimums: $(OLDEST)/.ready
	$(OLDEST)/bin/pytest -q -n 2

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	bash .ci/typecheck

benchmark: .venv/.dev
	$(INSTALL) --group peers
	$(BIN)/python benchmarks/compare_peers.py

.venv/.product: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) "pip>=25.1"
	$(INSTALL) --editable .
	touch $@

.venv/.dev: .venv/.product
	$(INSTALL) --editable ".[all]" --group dev
	bash .ci/link-package .venv
	touch $@

$(OTHER)/.ready: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(OTHER)
	$(OTHER)/bin/python -m pip install --quiet --constraint constraints.txt --editable ".[recheck]" pandas pytest-xdist
	touch $@

$(OLDEST)/.ready: pyproject.toml minimums.txt
	$(PYTHON) -m venv $(OLDEST)
	$(OLDEST)/bin/python -m pip install --quiet "pip>=25.1"
	$(OLDEST)/bin/python -m pip install --quiet --constraint minimums.txt --editable ".[all]" --group dev
	touch $@
