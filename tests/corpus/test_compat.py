"""XLE's transfer and unpack commands."""

import pytest

from commands import HEADER, xfer

PACKED = "xfr([choice([A1,A2],1)],[select(A2,1)],[],[cf(A1,p(one)),cf(A2,p(two))],[])."
FILES = {"r.prs": HEADER + "p(%X) ==> q(%X).", "S1.pl": PACKED, "S3.pl": PACKED}
INIT = (
    "init :- set_transfer_timeout_limit(0, 100000, 1000000), set_transfer_option(no_select, 0).\n:- init.\n"
)


def transfer(folder, flags, init=INIT):
    return xfer(
        folder, "compat", "transfer", "--rules", "r.prs", *flags.split(), files=FILES | {"i.pl": init}
    )


def test_numbered_files_go_on_past_a_missing_one(tmp_path):
    done = transfer(tmp_path, "--inStem S --outStem T --from 1 --to 3 --inMode xfr_file --outMode xfr_file")
    assert done.returncode == 1 and "S2.pl" in done.stderr
    assert sorted(path.name for path in tmp_path.glob("T*")) == ["T1.pl", "T3.pl"]
    assert all(fact in (tmp_path / "T3.pl").read_text() for fact in ("q(one)", "q(two)"))


@pytest.mark.parametrize("flag", ["--select", "--init i.pl"])
def test_listed_files_with_a_selection(tmp_path, flag):
    done = transfer(tmp_path, f"--inFiles ./S1.pl S3.pl --outStem T_ {flag}")
    assert (done.returncode, done.stderr) == (0, "")
    text = (tmp_path / "T_S1.pl").read_text()
    assert "q(two)" in text and "q(one)" not in text


@pytest.mark.parametrize(
    ("init", "message"), [("a.\n:- frob(1).", "no command frob/1"), ("a.\nb c.", "syntax")]
)
def test_a_bad_init_file_is_located(tmp_path, init, message):
    done = transfer(tmp_path, "--inFiles S1.pl --outStem T --init i.pl", init)
    assert done.returncode == 1 and done.stderr.startswith("i.pl:2:") and message in done.stderr


def test_the_server_mode_names_its_replacement(tmp_path):
    done = xfer(tmp_path, "compat", "transfer", "server", "localhost", "2458")
    assert done.returncode == 2 and "xfer serve" in done.stderr


def test_unpack(tmp_path):
    assert xfer(tmp_path, "compat", "unpack", "S1.pl", "out.pl", files=FILES).returncode == 0
    _, first, second = (tmp_path / "out.pl").read_text().split("xfr(")
    assert "cf(1,p(one))" in first and "two" not in first and "cf(1,p(two))" in second
