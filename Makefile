VENV ?= .venv
PYTHON = $(VENV)/bin/python
DATABASE = postgresql-postgis postgresql-postgis-scripts
SUITE ?= sid
CHROOT ?= /var/tmp/netadjust-$(SUITE)
export QT_QPA_PLATFORM = offscreen

.PHONY: demo test test-newer-qgis lint format zip models screenshots messages findings bench setup

demo: setup
	$(PYTHON) -m netadjust.tools.demo build/demo

test:
	@bash tools/setup.sh "$(VENV)" $(DATABASE)
	$(PYTHON) -m pytest $(PYTEST_ARGS)

test-newer-qgis:
	@bash tools/setup.sh "$(VENV)" debootstrap debian-archive-keyring
	bash tools/test_in_chroot.sh "$(VENV)" "$(SUITE)" "$(CHROOT)" "$(DATABASE)" $(PYTEST_ARGS)

lint: setup
	bash tools/lint.sh "$(VENV)"

format: setup
	$(PYTHON) -m ruff check --fix-only .
	$(PYTHON) -m ruff format .

models: setup
	$(PYTHON) -m netadjust.tools.make_models

zip:
	python3 tools/make_zip.py dist

screenshots: setup
	NETADJUST_SCREENSHOTS="$(CURDIR)/docs/images" $(PYTHON) -m pytest tests/review/test_in_desktop.py tests/plugin/test_desktop.py

findings: setup
	$(PYTHON) -m netadjust.tools.list_findings

messages:
	python3 tools/messages.py

# GAMA=path/to/gama-local measures beside GNU Gama too, and RELEASE=commit beside that commit.
bench: setup
	$(PYTHON) -m netadjust.benchmarks $(if $(GAMA),--gama "$(GAMA)") $(if $(RELEASE),--release "$(RELEASE)") $(BENCH_ARGS)

setup:
	@bash tools/setup.sh "$(VENV)"
