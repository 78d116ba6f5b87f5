"""xfer unpack."""

import json
import signal
import subprocess

from commands import XFER, xfer

NESTED = "choice([A1,A2],1) \n choice([B1,B2,B3],A2) \n cf(A1,a) \n cf(B1,b) \n cf(or(A1,B2),c) \n d"


def readings(output):
    return [sorted(each["fact"] for each in json.loads(line)["facts"]) for line in output.splitlines()]


def independent(count):
    return "".join(f"choice([C{n}x1,C{n}x2],1)\ncf(C{n}x1,f({n}))\n" for n in range(count))


def test_nested_choices(tmp_path):
    assert readings(xfer(tmp_path, "unpack", input=NESTED).stdout) == [
        ["a", "c", "d"],
        ["b", "d"],
        ["c", "d"],
        ["d"],
    ]
    assert xfer(tmp_path, "unpack", "--to", "facts", "-n", 2, input=NESTED).stdout == "a\nc\nd\n\nb\nd\n\n"


def test_pages_neither_skip_nor_repeat(tmp_path):
    found = readings(xfer(tmp_path, "unpack", input=independent(10) + "nogood(and(C0x1,C9x1))").stdout)
    assert len(found) == len(set(map(tuple, found))) == 768
    assert not any({"f(0)", "f(9)"} <= set(reading) for reading in found)


def test_two_to_the_sixty_readings_into_head(tmp_path):
    (tmp_path / "in").write_text(independent(60))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([XFER, "unpack", tmp_path / "in"], **pipes) as process:
        lines = {process.stdout.readline() for _ in range(50)}
        process.stdout.close()
        assert (process.wait(60), process.stderr.read(), len(lines)) == (128 + signal.SIGPIPE, b"", 50)


def test_selections_count_only_if_asked(tmp_path):
    text = "xfr([choice([A1,A2],1)],[select(A2,1)],[],[cf(A1,a),cf(A2,b)],[])."
    assert readings(xfer(tmp_path, "unpack", "--to", "json", input=text).stdout) == [["a"], ["b"]]
    assert readings(xfer(tmp_path, "unpack", "--to", "json", "--selected", input=text).stdout) == [["b"]]


def test_bad_files_and_no_readings_are_reported(tmp_path):
    files = {"bad": "a(", "none": "a \n nogood(1)", "good": "b"}
    done = xfer(tmp_path, "unpack", "missing", *files, files=files)
    assert (done.returncode, readings(done.stdout)) == (1, [["b"]])
    assert all(part in done.stderr for part in ("cannot read missing", "bad:1:", "none: warning"))


def test_an_fstructure_unpacks_to_fstructures_with_the_same_readings(tmp_path, root):
    path = root / "rules/en-fr/tests/telescope.in.pl"
    unpacked = xfer(tmp_path, "unpack", path).stdout
    direct = readings(xfer(tmp_path, "unpack", path, "--to", "json").stdout)
    assert unpacked.count("fstructure(") == len(direct) > 1
    assert readings(xfer(tmp_path, "unpack", "--to", "json", input=unpacked).stdout) == direct
