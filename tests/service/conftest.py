import pytest

from servers import serve


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One server with the examples. Tests load rules under names of their own."""
    with serve(tmp_path_factory.mktemp("server"), "--load-timeout", 20) as running:
        yield running
