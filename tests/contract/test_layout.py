"""The layout that docs/architecture.md describes."""

import ast
import re
from pathlib import Path

import xfer

PACKAGE = Path(xfer.__file__).parent
LAYERS = [
    {"errors", "events", "jobs", "limits", "resources"},
    {"text", "drafts", "locks"},
    {"terms"},
    {"rulefiles"},
    {"prolog_host"},
    {"formats"},
    {"formalisms"},
    {"engine"},
    {"pipelines"},
    {"service"},
    {"scoring"},
    {"regression"},
    {"library", "api", "lsp"},
    {"cli", "__init__"},
    {"__main__"},
]
RANKS = {part: rank for rank, parts in enumerate(LAYERS) for part in parts}
LANGUAGES = ("prs", "apertium", "sentrans", "rws", "logos")


def modules():
    for path in sorted(PACKAGE.rglob("*.py")):
        yield path.relative_to(PACKAGE).with_suffix("").parts, ast.parse(path.read_text("utf-8"))


def imports(tree):
    """Each imported name below `xfer`, as its dotted parts. Imports inside functions count too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom | ast.Import):
            assert not getattr(node, "level", 0)
            for alias in node.names:
                name = f"{node.module}.{alias.name}" if isinstance(node, ast.ImportFrom) else alias.name
                if name.startswith("xfer."):
                    yield name.split(".")[1:]


def test_imports_point_one_way():
    backwards = [
        f"{'/'.join(parts)} imports {'.'.join(name)}"
        for parts, tree in modules()
        for name in imports(tree)
        if RANKS[name[0]] > RANKS[parts[0]]
    ]
    assert backwards == []


def test_only_its_own_folders_and_commands_import_a_formalism():
    allowed = {"prs": ("cli/db", "cli/unpack"), "apertium": ("pipelines/",)}
    strangers = [
        f"{path} imports {'.'.join(name)}"
        for parts, tree in modules()
        for path in ["/".join(parts)]
        for name in imports(tree)
        if name[0] == "formalisms" and name[1:2] and name[1] in LANGUAGES
        if not path.startswith((f"formalisms/{name[1]}/", "cli/compat/", *allowed.get(name[1], ())))
    ]
    assert strangers == []


def test_the_core_spells_no_formalism():
    """A format may have a formalism's name, and Apertium's mode files are pipelines."""
    own = ("formalisms/__init__", "formats/", "cli/compat/", "pipelines/")
    own += tuple(f"formalisms/{name}/" for name in LANGUAGES)
    found = [
        f"{path}:{node.lineno}"
        for parts, tree in modules()
        if not (path := "/".join(parts)).startswith(own)
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
        if node.value in LANGUAGES or re.search(r"(?i)\b(logos|sentrans|rws)\b", node.value)
    ]
    assert found == []
