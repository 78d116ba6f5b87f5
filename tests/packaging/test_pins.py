"""The image's pinned dependencies keep up with pyproject.toml."""

import re
import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


def test_each_dependency_is_pinned_to_a_version_that_it_allows(root):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    extras = re.search(r"^IMAGE_EXTRAS = (.*)", (root / "Makefile").read_text(), re.M)[1].split()
    wanted = project["dependencies"] + [
        each for name in extras for each in project["optional-dependencies"][name]
    ]
    lines = (root / "deploy/requirements.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    unmet = [
        str(each)
        for each in map(Requirement, wanted)
        if (pin := pins.get(canonicalize_name(each.name))) is None or pin not in each.specifier
    ]
    assert unmet == [], "run `make pins`"
