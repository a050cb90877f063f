PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin

.PHONY: demo test lint format messages

demo: .venv/runtime.installed
	@exec $(BIN)/python manage.py demo --port $(PORT)

test: .venv/dev.installed
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run

format: .venv/dev.installed
	$(BIN)/ruff check --fix .
	$(BIN)/ruff format .

# Needs GNU gettext. Translate what is new in locale/es/LC_MESSAGES/django.po, then run it again.
messages: .venv/dev.installed
	$(BIN)/python manage.py makemessages -l es --no-location --no-obsolete --no-wrap -e html,txt,py \
		-i .venv -i tests -i var -i docs -i static -i benchmarks
	msgfmt --check-format -o locale/es/LC_MESSAGES/django.mo locale/es/LC_MESSAGES/django.po

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/runtime.installed: requirements.txt | $(BIN)/pip
	@echo "Installing the dependencies; the first time takes a minute or two."
	$(BIN)/pip install --quiet --disable-pip-version-check -r requirements.txt
	@touch $@

.venv/dev.installed: requirements-dev.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check $(PIP_FLAGS) -r requirements-dev.txt
	@touch $@ .venv/runtime.installed
