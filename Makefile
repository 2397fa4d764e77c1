PYTHON ?= python3
BIN := .venv/bin
# The tests start many processes, and each would otherwise compile the source afresh.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint format

run: .venv/.installed ## Serve the demo course; pass options as ARGS="--port 8001"
	$(BIN)/grader serve --demo $(ARGS)

test: .venv/.installed-dev ## Run the tests; pass pytest options as ARGS="-k gradebook"
	$(BIN)/pytest --numprocesses=3 --dist=worksteal $(ARGS)

.PHONY: faults
faults: .venv/.installed-dev ## Break real processes under load, one fault at a time
	$(BIN)/pytest tests/faults/drills.py --capture=no --verbose $(ARGS)

.PHONY: bench
bench: .venv/.installed-dev ## Run the benchmarks; pass names and options as ARGS="rush --quick"
	$(BIN)/python -m benchmarks $(ARGS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

format: .venv/.installed-dev
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed; name one as in: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@ .venv/.installed
