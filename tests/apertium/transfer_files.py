"""Small transfer files, run by xfer and by Apertium's own programs."""

import subprocess
import sys
from pathlib import Path

from xfer.engine.local import LocalEngine
from xfer.jobs import Job
from xfer.rulefiles.sources import UploadSources

XFER = str(Path(sys.executable).with_name("xfer"))
DEFINITIONS = """
<section-def-cats>
  <def-cat n="n"><cat-item tags="n"/><cat-item tags="n.*"/></def-cat>
  <def-cat n="adj"><cat-item tags="adj"/><cat-item tags="adj.*"/></def-cat>
  <def-cat n="any"><cat-item tags="*"/></def-cat>
  <def-cat n="odd"><cat-item lemma="un*d" tags="*.pl"/><cat-item lemma="the" tags="det"/></def-cat>
  <def-cat n="np"><cat-item name="np"/></def-cat>
</section-def-cats>
<section-def-attrs>
  <def-attr n="nbr"><attr-item tags="sg"/><attr-item tags="pl"/><attr-item tags="pl.x"/></def-attr>
</section-def-attrs>
<section-def-vars><def-var n="v" v="1"/><def-var n="w"/></section-def-vars>
<section-def-lists><def-list n="l"><list-item v="Ca"/><list-item v="dog"/></def-list></section-def-lists>
"""


def rules(*pairs, stage="transfer", macros="", default="lu"):
    """A file with a rule, on a line of its own, for each pattern and action."""
    lines = []
    for pattern, action in pairs:
        items = "".join(f'<pattern-item n="{name}"/>' for name in pattern.split())
        lines.append(f"<rule><pattern>{items}</pattern><action>{action}</action></rule>\n")
    macros = macros and f"<section-def-macros>{macros}</section-def-macros>"
    return (
        f'<{stage} default="{default}">{DEFINITIONS}{macros}'
        f"<section-rules>\n{''.join(lines)}</section-rules></{stage}>\n"
    )


def clip(position, part="whole", side="tl", more=""):
    return f'<clip pos="{position}" side="{side}" part="{part}" {more}/>'


def lit(text):
    return f'<lit v="{text}"/>'


def lu(*values):
    return f"<lu>{''.join(values)}</lu>"


def out(*values):
    return f"<out>{''.join(values)}</out>"


SWAP = rules(("adj n", out(lu(clip(2)), "<b/>", lu(clip(1)))))


def compiled(source):
    return LocalEngine().compile(UploadSources("rules.xml", {"rules.xml": source}))


def transfer(source, text, limits=None, **job):
    return LocalEngine(limits).run([compiled(source)], Job(text, **job))


def original(folder, source, text, *flags):
    """What Apertium's program for the file writes."""
    (path := folder / "rules.xml").write_text(source, "utf-8")
    options = {
        "check": True,
        "capture_output": True,
        "timeout": 30,
        "env": {"LC_ALL": "C.UTF-8", "PATH": "/usr/bin"},
    }
    subprocess.run(["apertium-preprocess-transfer", path, folder / "rules.bin"], **options)
    program = "apertium-" + source[1:].split()[0]
    return subprocess.run(
        [program, *flags, path, folder / "rules.bin"], input=text.encode(), **options
    ).stdout.decode()
