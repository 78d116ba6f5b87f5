"""The compile cache can be moved or deleted under a running process."""

import subprocess
import sys

import pytest

# A process of its own, since the runtime's cache folder belongs to the whole process.
SCRIPT = """
import os, sys
from xfer.engine import runtime
from xfer.jobs import Job
from xfer.rulefiles.sources import UploadSources

def rules(result):
    return UploadSources("ab.prs", {"ab.prs": f'" PRS (1.0) "\\na(%X) ==> {result}(%X).'})

old, new, step = sys.argv[1:]
ruleset = runtime.Runtime(cache=old).compile(rules("b"))
runtime._unload(ruleset.key)
runtime.Runtime(cache=old).run([ruleset], Job(facts=["a(1)"]))
runtime._unload(ruleset.key)
os.rename(old, new)
os.mkdir(old)
moved = runtime.Runtime(cache=new)
if step == "compile":
    ruleset = moved.compile(rules("c"))
print(moved.run([ruleset], Job(facts=["a(1)"])).text())
"""


@pytest.mark.parametrize(("step", "expected"), [("compile", "c(1)"), ("load", "b(1)")])
def test_a_folder_that_has_the_inode_of_an_earlier_one(tmp_path, step, expected):
    command = [sys.executable, "-c", SCRIPT, tmp_path / "old", tmp_path / "new", step]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert expected in done.stdout, done.stderr
