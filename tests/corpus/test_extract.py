"""xfer extract."""

import pytest

from commands import HEADER, xfer

FILES = {
    "r.prs": HEADER + "+of(%A,%B) ==> ccollect(of(%A,%B)).",
    "1": "of(top,hill), of(a,b)",
    "2": "choice([A1,A2],1), cf(A1,of(top,hill)), cf(A2,of(end,day))",
}


@pytest.mark.parametrize("command", ["extract -r r.prs", "extract -j 2 -r r.prs", "compat extract r.prs"])
def test_most_frequent_first_despite_a_missing_file(tmp_path, command):
    done = xfer(tmp_path, *command.split(), "1", "gone", "2", files=FILES)
    assert done.stdout == "2\tof(top,hill)\n1\tof(a,b)\n1\tof(end,day)\n"
    assert done.returncode == 1 and "cannot read gone" in done.stderr


def test_nothing_collected_is_said(tmp_path):
    done = xfer(tmp_path, "extract", "-r", "r.prs", files=FILES, input="a")
    assert (done.returncode, done.stdout) == (0, "") and "no ccollect" in done.stderr
