"""The outline of a file in the text notation, and the files that it includes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from xfer.formalisms.editing import Heading, Index, one_line
from xfer.formalisms.logos import FORMALISM, SUBFOLDERS
from xfer.formalisms.logos.grammar import parts, text_rules
from xfer.formalisms.logos.grammar.model import TRAN, Rule, Table
from xfer.rulefiles.sources import path_beside
from xfer.text.decoding import decode


class LogosIndex(Index):
    def includes(self, file: str) -> Iterator[str]:
        data = self.sources.read(file) or b""
        if FORMALISM.folder.includes.search(data):
            for name, _ in text_rules.salvage(decode(data), file, TRAN[0]).includes:
                path = path_beside(file, name)
                yield from self.sources.listing(path, SUBFOLDERS) or [path]

    def outline(self, file: str) -> list[Heading]:
        """A heading for each stage and each kind of table, over the first line of each of its items."""
        text = decode(self.sources.read(file) or b"")
        content = text_rules.salvage(text, file, parts.text_stage(file))
        lines = [line.span() for line in re.finditer("(?m)^.*", text)]

        def section(label: str, items: Sequence[Rule | Table]) -> Heading:
            spans = [lines[item.line - 1] for item in items]
            inside = [Heading(one_line(text[start:end]), "rule", start, end) for start, end in spans]
            return Heading(label, "section", spans[0][0], spans[-1][1], "", inside)

        found = [section(stage, rules) for stage, rules in content.rules.items() if rules]
        found += [section(f"{key} tables", [*each.values()]) for key, each in content.tables.items() if each]
        return sorted(found, key=lambda heading: heading.start)
