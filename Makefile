PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
# 1.1.3 has no wheels for Python 3.14.
OLD_DUCKDB = duckdb==$(shell $(PYTHON) -c 'import sys; print("1.1.3" if sys.version_info < (3, 14) else "1.4.2")')

.PHONY: demo test lint docs

demo: $(READY)
	$(BIN)/runlife demo demo

test: $(READY)
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist loadgroup --no-loadscope-reorder

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

# Rewrites the generated parts of docs/settings.md and docs/dictionary.md.
docs: $(READY)
	$(BIN)/python -m tests.reference_docs

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "runlife needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	@echo "Setting up .venv; the first time this takes a minute or two."
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	@# An old DuckDB, with which a test opens the warehouse as an analyst's tool would.
	$(BIN)/pip install --quiet --no-warn-conflicts --upgrade --only-binary :all: --target .venv/duckdb1 $(OLD_DUCKDB)
	@touch $@
