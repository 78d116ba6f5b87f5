"""Answers an editor's requests from the indexes of a file's rule sets."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from functools import cache

from lsprotocol import types
from lsprotocol.types import CompletionItemKind as Item
from lsprotocol.types import SymbolKind as Symbol
from pygls.workspace import PositionCodec

from xfer import formalisms
from xfer.formalisms.editing import Heading, Icon, Mention
from xfer.lsp.files import EditorSources, path_of
from xfer.lsp.pages import Page
from xfer.lsp.workspace import Entry, Workspace

_ICONS: dict[Icon, tuple[Symbol, Item]] = {
    "function": (Symbol.Function, Item.Function),
    "class": (Symbol.Class, Item.Class),
    "property": (Symbol.Property, Item.Property),
    "variable": (Symbol.Variable, Item.Variable),
    "list": (Symbol.Array, Item.Enum),
    "rule": (Symbol.Method, Item.Method),
    "section": (Symbol.Namespace, Item.Module),
    "file": (Symbol.Module, Item.File),
    "keyword": (Symbol.Key, Item.Keyword),
}
_LINES_SHOWN = 25


class _View:
    """A file as a part of one rule set."""

    def __init__(self, workspace: Workspace, entry: Entry, path: str, codec: PositionCodec) -> None:
        self.index = workspace.index(entry)
        self.mentions = self.index.mentions()
        sources, formalism = self.index.sources, formalisms.get(entry.formalism)
        assert isinstance(sources, EditorSources)
        # The rule set may know the file under another name, through a link.
        real = os.path.realpath(path)
        self.file = next((each for each in sources.digests if os.path.realpath(each) == real), path)
        self.page = cache(lambda file: Page(sources, file, formalism, codec))

    def at(self, position: types.Position) -> Mention | None:
        offset = self.page(self.file).offset(position)
        here = (each for each in self.mentions if each.start <= offset <= each.end and each.file == self.file)
        return max(here, key=lambda each: each.start, default=None)

    def like(self, mention: Mention | None) -> list[Mention]:
        return [each for each in self.mentions if each.subject == mention.subject] if mention else []


class Answers:
    """For one file."""

    def __init__(self, workspace: Workspace, codec: PositionCodec, uri: str) -> None:
        self._workspace, self._codec, self._uri, self._path = workspace, codec, uri, path_of(uri)

    def _views(self) -> Iterator[_View]:
        entries = self._workspace.entries(self._path)
        return (_View(self._workspace, entry, self._path, self._codec) for entry in entries)

    def outline(self) -> list[types.DocumentSymbol]:
        view = next(self._views())
        headings = list(view.index.outline(view.file))
        page = view.page(view.file)

        def symbol(heading: Heading) -> types.DocumentSymbol:
            return types.DocumentSymbol(
                heading.label,
                _ICONS[heading.icon][0],
                page.range(heading.start, heading.end),
                page.range(heading.start, heading.start),
                detail=heading.detail or None,
                children=list(map(symbol, heading.children)) or None,
            )

        return list(map(symbol, headings))

    def flat(
        self, symbols: Iterable[types.DocumentSymbol], parent: str | None = None
    ) -> Iterator[types.SymbolInformation]:
        """An outline for an editor that cannot nest one."""
        for each in symbols:
            location = types.Location(self._uri, each.range)
            yield types.SymbolInformation(location, each.name, each.kind, container_name=parent)
            yield from self.flat(each.children or (), each.name)

    def places(self, position: types.Position, definitions: bool, uses: bool) -> list[types.Location]:
        found: dict[tuple[str, int], types.Location] = {}
        uri = cache(self._workspace.files.uri)
        for view in self._views():
            for each in view.like(view.at(position)):
                if definitions if each.definition else uses:
                    where = view.page(each.file).range(each.start, each.end)
                    found[uri(each.file), each.start] = types.Location(uri(each.file), where)
        return list(found.values())

    def completions(self, position: types.Position) -> list[types.CompletionItem]:
        view = next(self._views())
        page = view.page(view.file)
        offset = page.offset(position)
        offers = dict.fromkeys(view.index.offers(view.file, offset))
        return [
            types.CompletionItem(
                offer.text,
                kind=_ICONS[offer.icon][1],
                detail=offer.detail or None,
                text_edit=types.TextEdit(page.range(offer.start, offset), offer.text),
            )
            for offer in offers
        ]

    def hover(self, position: types.Position, markdown: bool) -> types.Hover | None:
        for view in self._views():
            if (mention := view.at(position)) and (
                text := view.index.expansion(mention) or _source(view, mention)
            ):
                fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
                kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
                content = types.MarkupContent(kind, f"{fence}\n{text}\n{fence}" if markdown else text)
                return types.Hover(content, view.page(view.file).range(mention.start, mention.end))
        return None


def _source(view: _View, mention: Mention) -> str:
    """The start of each definition of a name."""
    parts = []
    for each in view.like(mention):
        if each.definition:
            lines = view.page(each.file).text(*each.definition).split("\n")
            parts.append("\n".join(lines[:_LINES_SHOWN] + ["…"] * (len(lines) > _LINES_SHOWN)))
    return "\n\n".join(parts)
