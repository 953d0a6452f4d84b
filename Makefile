PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Each stamp records that the environment matches pyproject.toml.
PRODUCT := $(VENV)/.product
TOOLS := $(VENV)/.tools
PEERS := build/peers/.installed
CLIENT := client-vscode
NODE_TOOLS := $(CLIENT)/node_modules/.package-lock.json
VSIX ?= dist/xqtype.vsix
# Real VS Code takes 300 MB, so checkouts share it.
CODE_SERVER_VERSION := 4.99.4
CODE_SERVER ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/xqtype-code-server-$(CODE_SERVER_VERSION)
IN_CLIENT = BIN='$(abspath $(BIN))' VSIX='$(abspath $(VSIX))' CODE_SERVER='$(abspath $(CODE_SERVER))' \
	npm --prefix $(CLIENT) run --silent

# The tests start many processes, and each would compile the whole package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: vsix test-client test-vscode screenshots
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

vsix: $(NODE_TOOLS) | $(BIN)/pip
	rm -rf build/wheel && mkdir -p $(dir $(VSIX))
	$(BIN)/pip wheel --quiet --no-deps --wheel-dir build/wheel .
	$(IN_CLIENT) package -- "$$PWD"/build/wheel/*.whl '$(abspath $(VSIX))'

test-client: $(NODE_TOOLS) $(TOOLS)
	$(IN_CLIENT) lint
	$(IN_CLIENT) test

test-vscode: vsix $(PRODUCT) $(CODE_SERVER)/.installed
	$(IN_CLIENT) test:editor

screenshots: vsix $(PRODUCT) $(CODE_SERVER)/.installed
	$(IN_CLIENT) screenshots

clean:
	rm -rf $(VENV) build dist .*_cache .hypothesis $(CLIENT)/dist $(CLIENT)/node_modules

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

$(NODE_TOOLS): $(CLIENT)/package-lock.json
	npm --prefix $(CLIENT) ci

$(CODE_SERVER)/.installed:
	$(CLIENT)/scripts/install-code-server.sh '$(CODE_SERVER)' $(CODE_SERVER_VERSION)
	touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "xqtype needs Python 3.11 or newer: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
