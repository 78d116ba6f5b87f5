# ARGS goes to the server or to pytest: make run ARGS='--port 8080'
PYTHON ?= python3
export PYTHON
BENCHMARKS = packed serving corpus apertium sentrans rws logos

.PHONY: run test lint bench logos-conformance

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

# ARGS goes to the script, such as ARGS='--every 10 --jobs 2'.
logos-conformance:
	@sh scripts/setup.sh test
	.venv/bin/python benchmarks/logos_conformance.py $(ARGS)

lint:
	@sh scripts/setup.sh test
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
