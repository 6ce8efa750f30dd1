PYTHON ?= python3
BIN := .venv/bin
PACKAGES := cli formats model perform render tui web
DEMO := build/demo.svg

.PHONY: demo test lint

demo: .venv/ready-test
	@mkdir -p build
	@$(BIN)/ictus render scores/minuet.musicxml -o $(DEMO)
	@if [ -t 0 ] && [ -t 1 ]; then $(BIN)/perform $(DEMO); \
	else $(BIN)/ictus info $(DEMO) && $(BIN)/perform $(DEMO) --headless --clock virtual --out null; fi

test: .venv/ready-test
	$(BIN)/pytest -q -n auto --dist loadfile

lint: .venv/ready-lint .venv/typing
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	MYPYPATH=.venv/typing $(BIN)/mypy -p ictus
	PYTHONPATH=.venv/typing $(BIN)/lint-imports --no-cache --no-logo

$(BIN)/python:
	$(PYTHON) -m venv .venv

# One stamp for each extra in pyproject.toml.
.venv/ready-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	@$(BIN)/python -m compileall -q $(PACKAGES)
	@touch $@

# The checkers need the folders under their package name.
.venv/typing: | $(BIN)/python
	@mkdir -p $@/ictus
	@for package in $(PACKAGES); do ln -s ../../../$$package $@/ictus/$$package; done
