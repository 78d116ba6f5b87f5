"""Names for files that differ only in their extensions, as the stages `p.t1x` and `p.t2x` do.

Rules that declare no name are called after their file's stem, `p`, as long as no such sibling is there.
Otherwise they are called after the whole file name. The whole file name finds them in both cases.
"""

from __future__ import annotations

import posixpath
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from xfer.service.store.revisions import Revision, check_name

Held = Mapping[str, str]
"""For each name in use, the file name of its current revision's entry."""


def stem(file: str) -> str:
    return posixpath.splitext(file)[0]


def are_siblings(file: str, other: str) -> bool:
    return file != other and stem(file) == stem(other)


def file_of(revision: Revision) -> str:
    return posixpath.basename(revision.sources.entry)


def settle(revisions: Sequence[Revision], held: Held, as_equals: bool = False) -> list[Revision]:
    """Name the revisions that have no name. Of siblings, the first gets the stem; `as_equals`, none does."""
    held = {**held, **{each.ruleset.name: file_of(each) for each in revisions if each.ruleset.name}}
    equals = [file_of(each) for each in revisions if as_equals and not each.ruleset.name]
    named = []
    for revision in revisions:
        name = revision.ruleset.name or _name_for(file_of(revision), held, equals)
        held[name] = file_of(revision)
        named.append(replace(revision, ruleset=replace(revision.ruleset, name=name)))
    return named


def _name_for(file: str, held: Held, equals: Iterable[str]) -> str:
    """The name under which a file replaces its own earlier version, and no sibling."""
    short = stem(file)
    if held.get(short) == file:
        return short
    if stages(short, held) or any(are_siblings(file, each) for each in (held.get(short, ""), *equals)):
        check_name(file)
        return file
    return short


def stated(revision: Revision, name: str | None = None) -> Revision:
    """With its name checked, if it was given or declared, or is a folder's. A file's is left for `settle`."""
    sources = revision.sources
    name = name or revision.ruleset.name
    check_name(name or sources.default_name())
    if not name and sources.is_folder():
        name = sources.default_name()
    return replace(revision, ruleset=replace(revision.ruleset, name=name))


def stages(short: str, held: Held) -> list[str]:
    """The rule sets with this stem that are called after their whole file names."""
    return sorted(name for name, file in held.items() if name == file != short and stem(file) == short)


def meant_by(name: str, held: Held) -> str:
    """The name in use for which another stands: a file's stem, or the only file with a stem."""
    if held.get(stem(name)) == name:
        return stem(name)
    found = stages(name, held)
    return found[0] if len(found) == 1 else name
