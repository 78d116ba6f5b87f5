"""Runs the installed `xfer` command in a folder of files."""

import subprocess
import sys
from pathlib import Path

XFER = str(Path(sys.executable).with_name("xfer"))
HEADER = '" PRS (1.0) "\n'


def xfer(folder, *arguments, files=None, input="", **options):
    for name, text in (files or {}).items():
        (folder / name).write_text(text, "utf-8")
    command = [XFER, *map(str, arguments)]
    return subprocess.run(
        command, cwd=folder, input=input, capture_output=True, text=True, timeout=100, **options
    )
