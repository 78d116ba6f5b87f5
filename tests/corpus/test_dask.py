"""Batches on a real Dask scheduler and two workers, which do not share the command's cache."""

import json
import os
import socket

import distributed
import pytest

from commands import HEADER, xfer

RULES = {"r.prs": HEADER + "p(%X) ==> q(%X), ccollect(seen)."}
INPUT = "".join(json.dumps({"facts": ["p(" if n == 70 else f"p({n})"]}) + "\n" for n in range(400))


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    cache = tmp_path_factory.mktemp("workers")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        env={"XFER_CACHE": str(cache)},
    ) as started:
        yield started.scheduler_address, cache


@pytest.mark.parametrize(("command", "lines"), [("run", 399), ("extract", 1)])
def test_a_cluster_gives_what_one_process_does(tmp_path, cluster, command, lines):
    address, cache = cluster
    here = xfer(tmp_path, command, "-r", "r.prs", files=RULES, input=INPUT)
    there = xfer(tmp_path, command, "-r", "r.prs", "--dask", address, input=INPUT)
    assert (there.stderr, there.returncode, there.stdout) == (here.stderr, 1, here.stdout)
    assert there.stdout.count("\n") == lines and list(cache.glob("*.qlf"))


def test_a_scheduler_that_is_down_is_an_error(tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        env = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"}
        done = xfer(tmp_path, "run", "-r", "r.prs", "--dask", address, files=RULES, input="p(a)", env=env)
    assert done.returncode == 1 and done.stderr.startswith("error: cannot reach a Dask scheduler")
