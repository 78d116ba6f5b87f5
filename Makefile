# ARGS goes to the server or to pytest: make run ARGS='--port 8080'
PYTHON ?= python3
export PYTHON

.PHONY: run test lint

run:
	@sh scripts/setup.sh run
	@exec .venv/bin/xfer serve $(ARGS)

test:
	@sh scripts/setup.sh test
	.venv/bin/pytest -n 2 --dist loadfile $(ARGS)

lint:
	@sh scripts/setup.sh test
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
