import pytest

import xfer

HEAD = '" PRS (1.0) "\nruleset = test.\n'
RULE = "word(%W), {noun(%W, %T)} ==> mot(%T).\n"


@pytest.fixture
def text():
    """Rules that translate words by a database."""
    return lambda declaration, rule=RULE: f"{HEAD}external_db({declaration}).\n{rule}"


@pytest.fixture
def load(tmp_path, text):
    def load(declaration, files=None, rule=RULE):
        for name, content in (files or {}).items():
            (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        (tmp_path / "rules.prs").write_text(text(declaration, rule))
        return xfer.load(tmp_path / "rules.prs")

    return load


@pytest.fixture
def run():
    return lambda rules, *facts: sorted(each["fact"] for each in xfer.transfer(rules, facts=facts).facts)
