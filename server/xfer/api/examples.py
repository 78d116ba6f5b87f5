"""The bundled examples, as the playground offers them: one for each folder with rules and test inputs."""

from __future__ import annotations

import asyncio
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from xfer import resources
from xfer.errors import XferError
from xfer.formalisms import catalog
from xfer.regression import suites
from xfer.rulefiles.sources import DiskSources
from xfer.service.server import Service
from xfer.text.decoding import decode


async def bundled(service: Service) -> list[dict[str, Any]]:
    paths = map(Path, catalog.candidates(resources.EXAMPLES))
    folders = sorted({path if path.is_dir() else path.parent for path in paths})
    examples = [await _example(service, folder) for folder in folders]
    return [each for each in examples if each["inputs"]]


async def _example(service: Service, folder: Path) -> dict[str, Any]:
    paths, seconds = catalog.candidates(folder, depth=0), service.settings.load_timeout
    compiled = await asyncio.gather(*(service.pool.compile(DiskSources(p), None, seconds) for p in paths))
    entries = catalog.entries({path: sources for path, (_, sources) in zip(paths, compiled, strict=True)})
    entries.sort(key=lambda path: Path(path).suffix)  # As in .dix, .t1x, .t2x.
    files = dict(_files(folder))
    chain = [os.path.relpath(path, folder) for path in entries]
    return {
        "name": folder.name,
        "files": {name: files[name] for name in chain if name in files} | files,
        "chain": chain,
        "inputs": list(_inputs(folder, entries)),
    }


def _files(folder: Path) -> Iterator[tuple[str, str]]:
    """Rules, and the texts that they may name. A database that was built from them is binary."""
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        is_aside = any(part == "tests" or part.lower().startswith((".", "readme")) for part in name.parts)
        if path.is_file() and not is_aside and b"\0" not in (data := path.read_bytes()):
            yield name.as_posix(), decode(data, str(name))


def _inputs(folder: Path, entries: list[str]) -> Iterator[dict[str, Any]]:
    cases = {case.input: case for case in suites.cases(str(folder)) if not isinstance(case, XferError)}
    for path, case in cases.items():
        rules, name = case.rules or entries, Path(path).name
        yield {
            "name": name,
            "text": decode(Path(path).read_bytes(), name),
            "chain": [os.path.relpath(each, folder) for each in rules],
            "from": case.job.from_format,
            "options": case.job.options,
            "disable": case.job.disable,
        }
