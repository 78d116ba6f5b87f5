"""Fixtures for the tests of packed rewriting."""

import pytest

import xfer


@pytest.fixture(scope="session")
def prs():
    """Compile rules that lack their first two lines: the header and the name."""
    return lambda rules="": xfer.loads(f'" PRS (1.0) "\nruleset = test.\n{rules}\n')
