# The system's Python is the one that sees QGIS; it need not be the first on the PATH.
SYSTEM_PYTHON ?= /usr/bin/python3
BIN := .venv/bin
# Debian testing has QGIS 3.44, and trixie has 3.40.
DEBIAN ?= testing
ENGINE_TESTS := tests/core tests/cli tests/package/test_public_interface.py
export NCE_STATIONS := $(STATIONS)
export NCE_TERRAIN := $(TERRAIN)

.PHONY: help run quick test check format bench screenshots zip test-old-stack test-qgis-new venv
.NOTPARALLEL:

help:
	@sed -n 's/^\([a-z-]*\):.*## /make \1\t/p' Makefile | expand -t 20

run: ## Open QGIS on the demo, or on your own STATIONS=... TERRAIN=...
	@tools/install.sh run
	@$(SYSTEM_PYTHON) tools/run.py

quick: check ## Run the checks and the engine's tests, but for the slowest
	$(BIN)/python -m pytest --quiet --numprocesses auto --dist worksteal -m 'not slow' $(ENGINE_TESTS) tests/package/test_layers.py

test: check ## Run the checks and all tests (TESTS=... picks some)
	$(BIN)/python -m pytest $(TESTS)

check: venv ## Run ruff, mypy and bandit
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	MYPYPATH=.venv/link $(BIN)/mypy -p nce_contours
	$(BIN)/bandit --quiet --recursive *.py algorithms cli core ui

format: venv ## Put the code in the project's style
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

bench: venv ## Measure speed and memory
	$(BIN)/python tools/bench/run.py

screenshots: venv ## Make the pictures in docs/images again
	$(BIN)/python tools/screenshots.py

zip: ## Build the plugin's ZIP in dist/
	@python3 tools/build_zip.py

test-old-stack: ## Run the engine's tests on the Python and libraries of QGIS for macOS
	@python=$$(tools/find_python39.sh) && tools/make_venv.sh "$$python" .venv-old tools/requirements-old.txt
	.venv-old/bin/python -m pytest --quiet --numprocesses auto $(or $(TESTS),$(ENGINE_TESTS))

test-qgis-new: ## Run all tests, and the endurance test, on QGIS 3.44 (DEBIAN=trixie: 3.40)
	tools/in_debian.sh $(DEBIAN) sh -c 'make venv && NCE_ENDURANCE_ROUNDS=100 $(BIN)/python -m pytest $(TESTS)'

venv:
	@tools/install.sh test
	@tools/make_venv.sh $(SYSTEM_PYTHON) .venv tools/requirements.txt --system-site-packages
