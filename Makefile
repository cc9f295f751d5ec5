# The system's Python is the one that sees QGIS; it need not be the first on the PATH.
SYSTEM_PYTHON ?= /usr/bin/python3
BIN := .venv/bin
export NCE_STATIONS := $(STATIONS)
export NCE_TERRAIN := $(TERRAIN)

.PHONY: help run test check format bench screenshots zip test-qgis-new venv
.NOTPARALLEL:

help:
	@sed -n 's/^\([a-z-]*\):.*## /make \1\t/p' Makefile | expand -t 20

run: ## Open QGIS on the demo, or on your own STATIONS=... TERRAIN=...
	@tools/install.sh run
	@$(SYSTEM_PYTHON) tools/run.py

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

test-qgis-new: ## Run all tests, and the endurance test, on Debian 13's QGIS
	tools/in_debian13.sh sh -c 'make venv && NCE_ENDURANCE_ROUNDS=100 $(BIN)/python -m pytest $(TESTS)'

venv:
	@tools/install.sh test
	@tools/make_venv.sh $(SYSTEM_PYTHON)
