# Needs only Python 3.11 or newer. `make demo PYTHON=/path/to/python` chooses one.
# Paths stay relative, so that the checkout's own may hold spaces.

PYTHONS = $(if $(PYTHON),"$(PYTHON)",python3 python3.11 python3.12 python3.13 python3.14 python3.15 python)
INSTALL = .venv/bin/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
PYTEST = .venv/bin/python -m pytest --numprocesses 2 -rfEs

.PHONY: demo test test-slow lint bench chaos

demo: .venv/.installed
	.venv/bin/hostler demo

test: .venv/.installed-dev
	$(PYTEST) -m 'not slow'

test-slow: .venv/.installed-dev
	$(PYTEST) -m slow

lint: .venv/.installed-dev
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports

# `make chaos OPTIONS="--store redis-server --seed 1"`; --help lists them.
chaos: .venv/.installed
	.venv/bin/python -m tests.chaos $(OPTIONS)

# `make bench PARTS="rivals latency"` runs some parts only.
bench: .venv/.installed
	@$(INSTALL) pyvrp pyvroom
	.venv/bin/python -m benchmarks $(PARTS)

.venv/.installed: pyproject.toml constraints.txt | .venv/bin/pip
	@echo "Installing Hostler into .venv"
	@$(INSTALL) --editable .
	@touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | .venv/bin/pip
	@echo "Installing Hostler and its development tools into .venv"
	@$(INSTALL) --editable '.[dev]'
	@touch .venv/.installed $@

# pip is the last thing that venv makes, so a half-made environment is made again.
.venv/bin/pip:
	@for python in $(PYTHONS); do \
	  if "$$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then \
	    found=$$python; \
	    "$$python" -m venv --clear .venv && exit 0; \
	  fi; \
	done; \
	if [ -n "$$found" ]; then \
	  echo "$$found cannot make a virtual environment. On Debian or Ubuntu, install python3-venv." >&2; \
	else \
	  echo "Hostler needs Python 3.11 or newer, and found none. Install it, or name it: make PYTHON=/path/to/python" >&2; \
	fi; \
	exit 1
