PYTHON ?= python3
BIN := .venv/bin
INSTALL ?= $(BIN)/python -m pip install
# tests/conftest.py forms the groups and orders them.
PYTEST := $(BIN)/pytest -n auto --dist loadgroup --no-loadscope-reorder
# Between them, these use every runtime dependency.
SMOKE ?= tests/core tests/reports tests/cli/test_fetch.py tests/cli/test_planning_commands.py \
	tests/data/store/test_store.py tests/dashboard/test_server.py \
	tests/dashboard/test_every_view.py::TestTheDemo::test_answers_a_manager
BENCHMARKS ?= fit needs engine import_speed pages meeting

# Otherwise every server and command that a test starts would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run check test lint lowest bench pictures

run: .venv/.runtime
	$(BIN)/bridgelife serve --uploads local $(ARGS)

# As in the server: simulations would otherwise give their memory back, and ask again, every year.
check test: export MALLOC_MMAP_THRESHOLD_ = 32000000
check test: export MALLOC_TRIM_THRESHOLD_ = 200000000

check: lint
	$(PYTEST) -m "not slow" $(ARGS)

test: .venv/.dev
	$(PYTEST) $(ARGS)

# mypy and import-linter must see dashboard/ where the wheel puts it, inside the package.
lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/lint && mkdir -p build/lint
	cp -R bridgelife build/lint/ && cp -R dashboard build/lint/bridgelife/
	cd build/lint && ../../$(BIN)/mypy --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache bridgelife
	cd build/lint && ../../$(BIN)/lint-imports --config ../../pyproject.toml --no-cache

lowest: build/lowest/.installed
	build/lowest/bin/pytest $(SMOKE)

# As the bridgelife command does.
bench: export OPENBLAS_NUM_THREADS = 1
bench: .venv/.bench build/rivals/.installed
	for name in $(BENCHMARKS); do $(BIN)/python -m benchmarks.$$name || exit; done

pictures: .venv/.dev
	$(BIN)/python -m tools.take_pictures

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "BridgeLife needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) --quiet --editable .
	touch $@

.venv/.dev: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) --quiet --editable '.[dev]'
	touch $@ .venv/.runtime

.venv/.bench: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) --quiet --editable '.[bench]'
	touch $@ .venv/.runtime

build/rivals/.installed: benchmarks/rivals.txt
	$(PYTHON) -m venv build/rivals
	build/rivals/bin/python -m pip install --quiet --requirement $<
	touch $@

# Each runtime dependency at exactly its lower bound.
build/lowest/.installed: pyproject.toml requirements.txt
	$(PYTHON) -m venv build/lowest
	sed 's/>=/==/' requirements.txt > build/lowest/requirements.txt
	build/lowest/bin/python -m pip install --quiet --requirement build/lowest/requirements.txt \
		--editable . playwright pytest
	touch $@
