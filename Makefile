PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-slow lint kernels bench

# For example: make run ARGS="--host 0.0.0.0"
run: .venv/installed-run
	$(BIN)/reliatree serve $(ARGS)

test: .venv/installed-test
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile $(ARGS)

test-slow: .venv/installed-test
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadfile -m slow $(ARGS)

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

kernels: kernel-plant kernel-published

kernel-%: .venv/installed-test
	$(BIN)/python -c "import engine.simulation as s; s.compile_kernel(model='$*')"

bench: .venv/installed-bench
	$(BIN)/python -m tests.benchmarks.run $(ARGS)

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
		"Reliatree needs Python 3.11 or later. Name one, as in: make run PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

EXTRAS_test := [test]
EXTRAS_bench := [test,bench]

.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.$(EXTRAS_$*)'
	touch $@
