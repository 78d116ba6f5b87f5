#!/bin/sh
# Install what is missing for `run` or `test`: system packages, then a virtual environment in .venv.
set -eu
cd "$(dirname "$0")/.."

purpose=${1:?usage: setup.sh run|test}
python=${PYTHON:-python3}

fail() { printf '%s\n' "$@" >&2; exit 1; }
has() { command -v "$1" >/dev/null 2>&1; }
installed() { dpkg-query -W -f '${Status}' "$1" 2>/dev/null | grep -q 'ok installed'; }
venv_works() { .venv/bin/python -c 'import pip' 2>/dev/null; }

"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
    fail "xfer needs Python 3.11 or later. Install it, or name it: make $purpose PYTHON=/path/to/python3"

sudo=
[ "$(id -u)" = 0 ] || sudo=sudo
updated=
apt_install() {
    echo "Installing $*" >&2
    # One broken source makes the update fail, though the others may have all that is needed.
    [ -n "$updated" ] || $sudo apt-get update -qq || true
    updated=yes
    $sudo sh scripts/install-packages.sh "$@"
}

missing=
pairs=
while read -r need package command; do
    case $need,$purpose in
    pair,run) installed "$package" || pairs="$pairs $package"; continue ;;
    run,* | pair,test | test,test) ;;
    *) continue ;;
    esac
    if [ -n "$command" ]; then has "$command" && continue; else installed "$package" && continue; fi
    missing="$missing $package"
done <scripts/apt-packages.txt
if ! venv_works && ! "$python" -c 'import ensurepip, venv' 2>/dev/null; then
    missing="$missing $("$python" -c 'import sys; print("python%d.%d-venv" % sys.version_info[:2])')"
fi

if [ -n "$missing" ]; then
    has apt-get || fail "Install these (the names are Debian's), then run make $purpose again:$missing" \
        "SWI-Prolog 9.0.4 or later is 'brew install swi-prolog' on macOS, 'dnf install pl' on Fedora" \
        "and 'pacman -S swi-prolog' on Arch."
    has "${sudo:-sh}" ||
        fail "As root, run: apt-get update && apt-get install$missing" "Then run make $purpose again."
    # shellcheck disable=SC2086
    apt_install $missing
fi

swipl -q -g 'current_prolog_flag(version, V), (V >= 90004 -> halt(0) ; halt(1))' </dev/null ||
    fail "xfer needs SWI-Prolog 9.0.4 or later; this is $(swipl --version)." \
        "Debian 12 and Ubuntu 24.04 have it. On an older Ubuntu:" \
        "  sudo apt-add-repository ppa:swi-prolog/stable && sudo apt-get install swi-prolog-nox"

# A virtual environment does not survive a move, so it records where it was made.
stamp=$(cksum <pyproject.toml)
made_in=$(cat .venv/made-in 2>/dev/null || pwd -P)
if ! venv_works || [ "$made_in" != "$(pwd -P)" ]; then
    echo "Making .venv" >&2
    "$python" -m venv --clear .venv
    pwd -P >.venv/made-in
fi
if [ "$(cat ".venv/ready-to-$purpose" 2>/dev/null)" != "$stamp" ]; then
    echo "Installing xfer into .venv" >&2
    if [ "$purpose" = test ]; then target='.[dev]'; else target='.[rank]'; fi
    .venv/bin/python -m pip install --quiet --disable-pip-version-check --editable "$target"
    # kenlm is compiled, which takes about a minute and may fail with a new Python or compiler.
    [ "$purpose" = run ] ||
        .venv/bin/python -m pip install --quiet --disable-pip-version-check --editable '.[kenlm]' ||
        echo "Could not build kenlm, so the tests of n-gram models will be skipped." >&2
    echo "$stamp" >.venv/ready-to-run
    echo "$stamp" >".venv/ready-to-$purpose"
fi
# An editable install has no bytecode, and Python may be told not to write any. Commands start faster with it.
.venv/bin/python -m compileall -q server

# This comes last, so that the pair cannot stop the rest, and its message stands beside the server's.
if [ -n "$pairs" ]; then
    # shellcheck disable=SC2086
    { has apt-get && has "${sudo:-sh}" && apt_install $pairs; } ||
        printf '%s\n' "Could not install the Debian package$pairs, so xfer goes on without it." \
            "To translate with it, run this as root and start the server again: apt-get install$pairs" >&2
fi
