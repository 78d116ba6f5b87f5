#!/bin/sh
# Run a slice of the tests on other versions than those in .venv. Further arguments replace the slice.
#   lowest  the oldest Python, and the lowest version of each dependency, that pyproject.toml allows
#   newest  conda-forge's newest Python and SWI-Prolog, and the newest dependencies
set -eu
cd "$(dirname "$0")/.."

which=${1:?usage: test-versions.sh lowest|newest [PYTEST ARGUMENTS]}
shift
[ $# -gt 0 ] || set -- tests/cli/test_commands.py tests/test_cache.py tests/test_library.py \
    tests/service/test_serve.py tests/service/test_transfer.py tests/service/test_rulesets.py tests/release
prefix=${VERSIONS_DIR:-$PWD/build/versions}/$which
uv=${UV:-.venv/bin/uv}

conda_forge() {
    command -v micromamba >/dev/null || { echo "This needs micromamba, to install $*." >&2; exit 1; }
    micromamba create --yes --quiet --prefix "$prefix/conda" --override-channels --channel conda-forge "$@"
}

rm -rf "$prefix"
case $which in
lowest)
    python=$(sed -n 's/^requires-python = ">=\(.*\)"/\1/p' pyproject.toml)
    if ! "$uv" python find --no-python-downloads "$python" >/dev/null 2>&1; then
        conda_forge "python=$python"
        python=$prefix/conda/bin/python
    fi
    resolution=lowest-direct
    ;;
newest)
    conda_forge python swi-prolog
    python=$prefix/conda/bin/python
    PATH=$prefix/conda/bin:$PATH
    resolution=highest
    ;;
*) echo "Choose lowest or newest, not $which." >&2; exit 2 ;;
esac

"$uv" venv --quiet --no-python-downloads --python "$python" "$prefix/venv"
export VIRTUAL_ENV="$prefix/venv"
"$uv" pip install --quiet --resolution $resolution --editable '.[postgres]'
# The test tools may be of any version, but must not raise what is under test.
"$uv" pip freeze --quiet --exclude-editable | tee "$prefix/versions.txt" | tr '\n' ' '
"$uv" pip install --quiet --constraint "$prefix/versions.txt" pytest pytest-timeout hypothesis httpx packaging pyyaml
printf '\n%s, %s\n' "$("$prefix/venv/bin/python" --version)" "$(swipl --version)"
exec "$prefix/venv/bin/pytest" "$@"
