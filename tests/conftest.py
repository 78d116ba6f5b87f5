"""Fixtures for the whole suite."""

import os
from pathlib import Path

import pytest

import data_sets

ROOT = Path(__file__).resolve().parent.parent


def pytest_configure():
    """A mistyped XFER_DATA_SETS would otherwise skip the tests that it was meant to run."""
    if os.environ.get("XFER_DATA_SETS") and not data_sets.DATA.is_dir():
        raise pytest.UsageError(f"XFER_DATA_SETS names {data_sets.FOLDER}, which has no folder data/")


@pytest.fixture(scope="session")
def root():
    """The checkout."""
    return ROOT


@pytest.fixture(scope="session")
def shared():
    """The folder that holds the public `data/`. A test that asks for it is skipped without it."""
    if not data_sets.DATA.is_dir():
        pytest.skip(data_sets.absent(data_sets.DATA))
    return data_sets.FOLDER
