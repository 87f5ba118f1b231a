PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed
EXAMPLE := --alpha 2700 --gamma 1e-6

.PHONY: report certify test test-slow lint bench

report: $(READY)
	$(BIN)/kerrcert report -o out/report

certify: $(READY)
	$(BIN)/kerrcert certify $(EXAMPLE) --formula paper --atol 1e-6 -o out/paper.json
	$(BIN)/kerrcert certify $(EXAMPLE) --formula fast --atol 1e-14 -o out/fast.json

test: $(READY)
	$(BIN)/pytest -q -n auto

test-slow: $(READY)
	$(BIN)/pytest -q -n auto -m slow

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(READY)
	$(BIN)/python -m tests.benchmarks.run $(ONLY)

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@
