PYTHON ?= python3
VENV ?= .venv
EXTRAS ?= none
SOURCES := $(shell find engines portfolio tools -name '*.py' -o -name '*.pxd') $(wildcard configs/*) setup.py
PIP := $(VENV)/bin/pip --quiet --disable-pip-version-check
BUILD_TOOLS := import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["build-system"]["requires"], sep="\n")

.PHONY: demo install wheel test test-stress test-corpus test-browser test-checked lint clean

demo: install
	$(VENV)/bin/python examples/five_houses.py

install: $(VENV)/installed-$(EXTRAS) $(VENV)/built

# An isolated build would bring fresh Cython headers, and so translate everything again.
$(VENV)/installed-%: pyproject.toml
	test -x $(VENV)/bin/pip || $(PYTHON) -m venv $(VENV)
	$(VENV)/bin/python -c '$(BUILD_TOOLS)' | $(PIP) install --requirement /dev/stdin
	$(PIP) install --no-build-isolation --config-settings editable_mode=compat \
		--editable '.$(subst [none],,[$*])'
	touch $@

$(VENV)/built: $(SOURCES)
	$(VENV)/bin/python setup.py --quiet build_ext --inplace
	$(VENV)/bin/python -m compileall -q engines portfolio
	touch $@

# It is built from the sdist, in a fresh folder. CC chooses the compiler.
wheel:
	rm -rf build/wheel
	$(PYTHON) -m venv build/wheel
	build/wheel/bin/pip --quiet --disable-pip-version-check install 'auditwheel>=6.4' build patchelf
	build/wheel/bin/python -m build --outdir build/wheel
	PATH="$(CURDIR)/build/wheel/bin:$$PATH" auditwheel repair --wheel-dir dist build/wheel/*.whl
	cp build/wheel/*.tar.gz dist

# Whole files, in their order: see tests/conftest.py.
test: $(VENV)/installed-test install
	$(VENV)/bin/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

test-stress: $(VENV)/installed-test install
	$(VENV)/bin/pytest -m stress

# Needs cadical, and third-party formulas in PORTFOLIO_CORPUS: see docs/development.md.
test-corpus: $(VENV)/installed-test install
	$(VENV)/bin/pytest -m corpus

# Needs chromium.
test-browser: $(VENV)/installed-dev install
	$(VENV)/bin/pytest -m browser

# The test that is left out counts work, which this build does not change, and takes minutes here.
test-checked: $(VENV)/installed-dev
	.ci/checked $(VENV)/bin/python -m pytest -m '' -k 'not each_shape' \
		$(addprefix $(CURDIR)/tests/,test_engines \
		$(addprefix test_portfolio/,dimacs checking checkpoints)) \
		$(foreach reader,lrat certificate journal checkpoint, \
			'$(CURDIR)/tests/test_portfolio/race/test_faults.py::test_mutated_input[$(reader)]')

lint: $(VENV)/installed-dev
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports --no-cache

clean:
	rm -rf build dist portfolio/source-hash.txt *.egg-info $(VENV)/installed-* $(VENV)/built
	find engines portfolio -name '*.so' -delete
