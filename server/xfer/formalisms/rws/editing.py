"""The outline of a rule file, and the files that it loads."""

from __future__ import annotations

import re
from collections.abc import Iterator

from xfer.formalisms.editing import Heading, Index, one_line
from xfer.formalisms.rws import forms
from xfer.formalisms.rws.scanner import File


class RwsIndex(Index):
    def includes(self, file: str) -> Iterator[str]:
        names = (form[2][0].strip('"') for head, form in self._forms(file) if head == "load")
        return filter(None, (self.sources.find(name, file, forms.SUFFIXES) for name in names))

    def outline(self, file: str) -> Iterator[Heading]:
        for head, form in self._forms(file):
            name, span = form[2][0], (form[0].start(), form[-1].end())
            if head == "defrwschema2":
                yield Heading(name, "rule", *span, one_line(form[-2][0].strip('" \n').partition("\n")[0]))
            elif head == "deffstype":
                yield Heading(name, "class", *span, "type")
            elif head == "load":
                yield Heading(f"load {name}", "file", *span)

    def _forms(self, file: str) -> Iterator[tuple[str, list[re.Match[str]]]]:
        """Each form that has an argument, after the name of its function."""
        for form in forms.top_forms(File(file, forms.file_text(self.sources, file), [])):
            if len(form) > 3:
                yield form[1][0].lower().rpartition(":")[2], form
