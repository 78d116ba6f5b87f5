"""Imports pyswip's C interface alone. Importing its package would start Prolog with the user's init file.

pyswip finds Prolog's library by running `swipl`. That, and the modules it takes, would be a tenth of a
start-up, so the cache remembers what it found for as long as the `swipl` on the path is the same file.
"""

from __future__ import annotations

import builtins
import contextlib
import importlib.util
import os
import sys
from importlib.machinery import PathFinder
from types import SimpleNamespace
from typing import Any

from xfer.prolog_host.cache import Cache, digest

_VARIABLES = ("LIBSWIPL_PATH", "SWI_HOME_DIR")
"""If both are set, pyswip does not search."""
_FOR_THE_SEARCH = ("ctypes.util", "glob", "subprocess")


def core() -> Any:
    if module := sys.modules.get("pyswip.core"):
        return module
    cache, name = Cache(Cache.in_use), _note_name()
    if name and (note := cache.read(name)):
        paths = os.fsdecode(note).split("\0")
        with contextlib.suppress(Exception):  # The search below reports what is wrong.
            if all(map(os.path.exists, paths)):
                return _import(_without_search(paths))
    module = _import({})
    if name and module.SWI_HOME_DIR:
        with contextlib.suppress(OSError):
            cache.write(name, os.fsencode(f"{module._lib._name}\0{module.SWI_HOME_DIR}"))
    return module


def _note_name() -> str | None:
    """The cache's file for this `swipl`. A script, such as a version manager's, may choose anew each time."""
    if sys.platform != "linux" or any(map(os.environ.get, _VARIABLES)):
        return None
    for folder in os.get_exec_path():
        with contextlib.suppress(OSError):
            if os.access(path := os.path.join(folder, "swipl"), os.X_OK):
                with open(path, "rb") as file:
                    is_script, status = file.read(2) == b"#!", os.fstat(file.fileno())
                stamp = digest(os.path.realpath(path), status.st_size, status.st_ctime_ns)
                return None if is_script else f"code_{stamp}.place"
    return None


def _without_search(paths: list[str]) -> dict[str, Any]:
    """Globals that show pyswip alone an environment with these paths, and spare it the search's imports."""
    system = SimpleNamespace(**vars(os) | {"environ": dict(zip(_VARIABLES, paths, strict=True))})

    def importing(name: str, *arguments: Any) -> object:
        if name in _FOR_THE_SEARCH:
            return SimpleNamespace(**dict.fromkeys(arguments[2] or ()))
        return system if name == "os" else __import__(name, *arguments)

    return {"__builtins__": vars(builtins) | {"__import__": importing}}


def _import(names: dict[str, Any]) -> Any:
    package = importlib.util.find_spec("pyswip")
    spec = package and PathFinder.find_spec("pyswip.core", package.submodule_search_locations)
    if not (spec and spec.loader):
        raise ImportError("pyswip is not installed")
    vars(module := importlib.util.module_from_spec(spec)).update(names)
    exit = sys.exit
    try:
        spec.loader.exec_module(module)
    finally:
        sys.exit = exit  # pyswip's replacement turns `sys.exit("text")` into a traceback.
    return sys.modules.setdefault("pyswip.core", module)
