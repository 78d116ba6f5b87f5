"""Loads a rules folder again when its files, or files that they include, change."""

from __future__ import annotations

import asyncio
import contextlib
import logging
import os
from collections.abc import Iterable

import watchfiles

from xfer import formalisms
from xfer.errors import XferError
from xfer.prolog_host.cache import Cache
from xfer.rulefiles.sources import is_listing
from xfer.service.server import Service

log = logging.getLogger("xfer")

_TICK_MILLISECONDS = 1000


class Watcher:
    """While the folder has an error, the rules that were loaded last stay in use."""

    def __init__(self, service: Service, folder: str) -> None:
        self._service, self._folder = service, folder
        self._complaint = ""

    async def run(self) -> None:
        """Until cancelled."""
        while True:
            try:
                await self._follow(self._places())
            except (OSError, RuntimeError) as fault:
                self._complain(f"cannot watch {self._folder}: {fault}")
                await asyncio.sleep(_TICK_MILLISECONDS / 1000)

    async def _follow(self, places: dict[str, int]) -> None:
        """Returns when other folders need watching."""
        due = True  # Files may have changed before the watch began.
        events = watchfiles.awatch(
            *places or [self._folder], recursive=False, yield_on_timeout=True, rust_timeout=_TICK_MILLISECONDS
        )
        async with contextlib.aclosing(events):
            async for changes in events:
                if changes or due:
                    due = not await self._reload()
                if self._places() != places:
                    return

    async def _reload(self) -> bool:
        """False if the same files are worth another try, as when the store is down."""
        before = {(each.name, each.revision) for each in self._service.folder_rulesets}
        try:
            rulesets = await self._service.load_folder(self._folder)
        except XferError as error:
            self._complain(f"{error}\nthe rules were not reloaded; the earlier ones stay in use")
            return error.code != "unavailable"
        self._complaint = ""
        for ruleset in rulesets:
            if (ruleset.name, ruleset.revision) not in before:
                for warning in ruleset.warnings:
                    log.warning("%s", warning)
                log.info("reloaded %s@%s (%d rules)", ruleset.name, ruleset.revision, ruleset.rules)
        return True

    def _complain(self, complaint: str) -> None:
        if complaint != self._complaint:
            log.error("%s", complaint)
        self._complaint = complaint

    def _places(self) -> dict[str, int]:
        """The folders to watch, with their inodes: a deployment may swap one for another."""
        folders = {self._folder, *_parents(self._service.folder_files)}
        inner = [name for each in formalisms.every() if each.folder for name in each.folder.subfolders]
        folders |= {path + name for path in self._service.folder_files if is_listing(path) for name in inner}
        with contextlib.suppress(OSError), os.scandir(self._folder) as listed:
            folders |= {each.path for each in listed if each.is_dir() and not each.name.startswith(".")}
        places = {}
        for folder in folders:
            with contextlib.suppress(OSError, ValueError):
                places[os.path.realpath(folder)] = os.stat(folder).st_ino
        places.pop(os.path.realpath(Cache(self._service.settings.cache).folder), None)  # Loading touches it.
        return places


def _parents(paths: Iterable[str]) -> set[str]:
    printable = [path for path in paths if "\0" not in path and not os.path.isdir(path)]
    return {os.path.dirname(form(path)) for path in printable for form in (os.path.abspath, os.path.realpath)}
