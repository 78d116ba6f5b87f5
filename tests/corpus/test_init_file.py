"""The commands of `transfer --init`."""

from commands import HEADER, xfer

INIT = """transfer_timing(9).
:- transfer_timing(9).
:- monitoring([rule], yes), monitors.
:- monitoring(odd, [1, 3]), monitoring(active, active -- odd), monitoring([active], active ++ 3).
:- concat_list([no_, select], Option), set_transfer_option(Option, 1).
"""


def test_commands_are_obeyed_or_warned_of(tmp_path):
    files = {"r.prs": HEADER + "a ==> x. b ==> y. c ==> z.", "i.pl": INIT, "in": "a, b, c"}
    flags = ["--rules", "r.prs", "--init", "i.pl", "--inFile", "in", "--outFile", "out"]
    done = xfer(tmp_path, "compat", "transfer", *flags, files=files)
    assert done.returncode == 0 and (tmp_path / "out").read_text().split() == ["a", "y", "z"]
    warnings = [line.partition(" is ignored")[0] for line in done.stderr.splitlines() if "warning" in line]
    assert warnings == ["i.pl:3:1: warning: the monitor rule", "i.pl:3:1: warning: monitors/0"]
