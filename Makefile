# `make serve` and `make test` need only Python 3.11 or later. They install the pinned dependencies into .venv.
PYTHON ?= python3
VENV ?= .venv
LOWEST ?= .venv-lowest
BIN := $(VENV)/bin
EXPORT := uv export --quiet --no-emit-project --no-header --no-hashes --no-annotate

.PHONY: serve test lint pins lowest

serve: $(VENV)/.installed
	$(BIN)/leansteel serve $(ARGS)

test: $(VENV)/.installed-dev
	$(BIN)/python -m pytest $(ARGS)

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# After a change to the dependencies in pyproject.toml. This one needs uv.
pins:
	$(EXPORT) --no-default-groups --output-file requirements.txt
	$(EXPORT) --output-file requirements-dev.txt

# The tests, on the oldest version of each dependency that pyproject.toml allows. This one needs uv too.
lowest:
	uv venv --quiet --clear --python $(PYTHON) $(LOWEST)
	uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct pyproject.toml > $(LOWEST)/lowest.txt
	uv pip install --quiet --python $(LOWEST) --requirements $(LOWEST)/lowest.txt --group dev --editable .
	$(LOWEST)/bin/python -m pytest $(ARGS)

$(VENV)/.installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "leansteel needs Python 3.11 or later: make PYTHON=/path/to/it")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --requirement requirements.txt --editable .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed requirements-dev.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --requirement requirements-dev.txt
	touch $@
