# ARGS goes to the server or to pytest: make run ARGS='--port 8080'
PYTHON ?= python3
export PYTHON
BENCHMARKS = packed ranking treebanks trees searching serving translating corpus apertium translation streams sentrans rws logos growth editor
IMAGE_EXTRAS = postgres rank

.PHONY: run test lint bench quality logos-conformance test-versions test-lowest test-newest pins

run:
	@sh scripts/setup.sh run
	@exec .venv/bin/xfer serve $(ARGS)

test:
	@sh scripts/setup.sh test
	.venv/bin/pytest -n 2 --dist loadfile $(ARGS)

# A slice of the tests on other versions. ARGS replaces the slice.
test-versions: test-lowest test-newest

test-lowest test-newest:
	@sh scripts/setup.sh test
	sh scripts/test-versions.sh $(@:test-%=%) $(ARGS)

# Keeps each pin that pyproject.toml still allows. ARGS=--upgrade takes the newest versions.
pins:
	@sh scripts/setup.sh test
	.venv/bin/uv pip compile --quiet pyproject.toml $(IMAGE_EXTRAS:%=--extra %) --no-annotate \
		--python-version 3.11 --python-platform linux --custom-compile-command 'make pins' \
		--output-file deploy/requirements.txt $(ARGS)

# ARGS names the benchmarks to run, such as ARGS='floor start'. Use an idle machine.
bench:
	@sh scripts/setup.sh test
	@.venv/bin/python -m pip install --quiet --disable-pip-version-check --editable '.[bench]'
	@for name in $(BENCHMARKS); do .venv/bin/python benchmarks/$$name.py $(ARGS) || exit; done

# Scores the bundled pipelines against Apertium. ARGS='--develop eng-spa_plus' is for writing rules.
quality:
	@sh scripts/setup.sh test
	@.venv/bin/python benchmarks/quality.py $(ARGS)

# ARGS goes to the script, such as ARGS='--every 10 --jobs 2'.
logos-conformance:
	@sh scripts/setup.sh test
	.venv/bin/python benchmarks/logos_conformance.py $(ARGS)

lint:
	@sh scripts/setup.sh test
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
