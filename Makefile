# ARGS goes to the server or to pytest: make run ARGS='--port 8080'
PYTHON ?= python3
export PYTHON
BENCHMARKS = packed serving corpus apertium sentrans rws

.PHONY: run test lint bench

run:
	@sh scripts/setup.sh run
	@exec .venv/bin/xfer serve $(ARGS)

test:
	@sh scripts/setup.sh test
	.venv/bin/pytest -n 2 --dist loadfile $(ARGS)

# ARGS names the benchmarks to run, such as ARGS='floor start'. Use an idle machine.
bench:
	@sh scripts/setup.sh test
	@for name in $(BENCHMARKS); do .venv/bin/python benchmarks/$$name.py $(ARGS) || exit; done

lint:
	@sh scripts/setup.sh test
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
