PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
USABLE := $(VENV)/installed
READY := $(VENV)/installed-dev
INSTALL := $(BIN)/python -m pip install --quiet $(PIP_OPTIONS) --editable
EXAMPLE := --alpha 2700 --gamma 1e-6
# The tests fill every core, where BLAS's own threads only wait for each other.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --dist worksteal

.PHONY: report certify test test-slow test-mutants test-wheel test-oldest lint listings soak bench kernels

report: $(USABLE)
	$(BIN)/kerrcert report -o out/report

certify: $(USABLE)
	$(BIN)/kerrcert certify $(EXAMPLE) --formula paper --atol 1e-6 -o out/paper.json
	$(BIN)/kerrcert certify $(EXAMPLE) --formula fast --atol 1e-14 -o out/fast.json

test: kernels
	$(PYTEST)

test-slow: kernels
	$(PYTEST) -m slow

# Weakens each proven bound in turn, and lists the changes that no test notices.
test-mutants: $(READY)
	$(BIN)/python -m tests.mutants.run $(ONLY)

test-wheel: $(READY)
	$(BIN)/pytest -q -m wheel

# The tests again, with every dependency at its lower bound.
test-oldest:
	mkdir -p out
	sed -nE 's/.*"([a-z0-9-]+)(\[[a-z]+\])?>=([0-9.]+).*/\1==\3/p' pyproject.toml > out/oldest.txt
	$(MAKE) test VENV=out/oldest PIP_OPTIONS="--constraint out/oldest.txt"

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The API reference, and the list of public names.
listings: $(READY)
	$(BIN)/python -m tests.support.listings

# A million comparisons between routes. It resumes where it stopped.
soak: $(READY)
	$(BIN)/python -m tests.soak

bench: $(READY)
	$(BIN)/python -m tests.benchmarks.run $(ONLY)

# Compiled here once, and not by each of the tests' processes.
kernels: $(READY)
	$(BIN)/python -m tests.support.warm_up

$(USABLE): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) .
	touch $@

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) ".[dev]"
	touch $@ $(USABLE)
