PYTHON ?= python3
VENV ?= .venv
EXTRAS ?= test
SOURCES := $(shell find engines portfolio -name '*.py' -o -name '*.pxd') $(wildcard configs/*) pyproject.toml setup.py

.PHONY: demo install test test-stress test-corpus test-browser test-checked lint clean

demo: install
	$(VENV)/bin/python examples/five_houses.py

install: $(VENV)/installed-$(EXTRAS)

$(VENV)/installed-%: $(SOURCES)
	test -x $(VENV)/bin/pip || $(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check \
		--config-settings editable_mode=compat --editable '.[$*]'
	$(VENV)/bin/python -m compileall -q engines portfolio
	touch $@

# Whole files, in their order: see tests/conftest.py.
test: install
	$(VENV)/bin/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

test-stress: install
	$(VENV)/bin/pytest -m stress

# Needs cadical, and third-party formulas in PORTFOLIO_CORPUS: see docs/development.md.
test-corpus: install
	$(VENV)/bin/pytest -m corpus

# Needs chromium.
test-browser: $(VENV)/installed-dev
	$(VENV)/bin/pytest -m browser

test-checked: $(VENV)/installed-dev
	.ci/checked $(VENV)/bin/python -m pytest -m '' $(CURDIR)/tests/test_engines \
		$(CURDIR)/tests/test_portfolio/test_dimacs.py $(CURDIR)/tests/test_portfolio/test_check*.py \
		$(foreach reader,lrat certificate journal checkpoint, \
			'$(CURDIR)/tests/test_portfolio/test_faults.py::test_mutated_input[$(reader)]')

lint: $(VENV)/installed-dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports --no-cache

clean:
	rm -rf build dist portfolio/source-hash.txt *.egg-info $(VENV)/installed-*
	find engines portfolio -name '*.so' -delete
