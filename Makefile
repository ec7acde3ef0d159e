PYTHON ?= python3
BIN := .venv/bin
INSTALL := PYTHONWARNINGS=ignore $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: demo test lint benchmark

demo: .venv/.product
	$(BIN)/bidproof check golden-ratio --bidders 1-4 --require proof

test: .venv/.dev
	$(BIN)/pytest -q -n 2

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
	touch $@
