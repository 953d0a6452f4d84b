PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Each stamp records that the environment matches pyproject.toml.
PRODUCT := $(VENV)/.product
TOOLS := $(VENV)/.tools
PEERS := build/peers/.installed

.PHONY: bench plot demo test lint test-install clean

demo: $(PRODUCT)
	$(BIN)/xqtype infer examples/*.xq
	$(BIN)/xqtype check examples --hints

test: $(TOOLS)
	$(BIN)/pytest -n auto

lint: $(TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

test-install: $(TOOLS)
	$(BIN)/pytest tests/packaging/installs.py

# make bench FILE=module.xqm measures that file too.
bench: $(PEERS)
	$(BIN)/python -m benchmarks.speed $(FILE)

plot: $(PEERS)
	$(BIN)/python -m benchmarks.speed --plot docs/latency.svg

clean:
	rm -rf $(VENV) build dist .*_cache .hypothesis

$(PRODUCT): pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

$(TOOLS): pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $(PRODUCT) $@

$(PEERS): $(TOOLS)
	$(BIN)/pip install --quiet --editable '.[bench]'
	npm install --prefix $(@D) --no-audit --no-fund --ignore-scripts @quodatum/xqlint@0.6.0
	touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "xqtype needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
