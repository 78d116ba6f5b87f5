"""A real client of `xfer lsp`. The tests share one server, and each has a folder of its own."""

import asyncio
import os
import re

import pytest_asyncio
import pytest_lsp
from lsprotocol import types

from commands import XFER


def units(text):
    return len(text.encode("utf-16-le")) // 2


class Editor:
    def __init__(self, client, folder):
        self.client, self.folder = client, folder
        self.texts, self.versions = {}, {}

    def uri(self, name):
        return name if ":" in name else (self.folder / name).as_uri()

    def write(self, files):
        for name, text in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(text.encode())

    def text(self, name):
        return self.texts[name] if name in self.texts else (self.folder / name).read_bytes().decode()

    async def open(self, name, text=None):
        """Returns the file's diagnostics, as `change` does."""
        self.texts[name], self.versions[name] = self.text(name) if text is None else text, 1
        item = types.TextDocumentItem(self.uri(name), "xfer", 1, self.texts[name])
        self.client.diagnostics.pop(item.uri, None)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return await self.shown(name)

    async def change(self, name, text):
        self.type(name, text)
        return await self.shown(name)

    def type(self, name, text):
        self.texts[name] = text
        self.versions[name] += 1
        document = types.VersionedTextDocumentIdentifier(self.versions[name], self.uri(name))
        self.client.diagnostics.pop(document.uri, None)
        change = types.TextDocumentContentChangeWholeDocument(text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def close(self, name):
        del self.texts[name]
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.document(name)))

    async def shown(self, name, count=None):
        """Waits for diagnostics, or for so many. Each is its line, the underlined text and its message."""
        async with asyncio.timeout(60):
            while (found := self.client.diagnostics.get(self.uri(name))) is None or count not in (
                None,
                len(found),
            ):
                await asyncio.sleep(0.01)
        return [(*self.under(name, each.range), each.message) for each in found]

    def under(self, name, where):
        line = re.split(r"\r\n?|\n", self.text(name))[where.start.line].encode("utf-16-le")
        return where.start.line + 1, line[2 * where.start.character : 2 * where.end.character].decode(
            "utf-16-le"
        )

    def document(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    def at(self, name, marked):
        """The parameters for the cursor at the `¦` of a piece of the file."""
        text = self.text(name)
        *above, line = re.split(r"\r\n?|\n", text[: text.index(marked.replace("¦", "")) + marked.index("¦")])
        return {"text_document": self.document(name), "position": types.Position(len(above), units(line))}

    def places(self, locations):
        names = {path.as_uri(): str(path.relative_to(self.folder)) for path in self.folder.rglob("*")}
        names |= {self.uri(name): name for name in self.texts}
        return [(names[each.uri], *self.under(names[each.uri], each.range)) for each in locations]

    async def definition(self, *cursor):
        params = types.DefinitionParams(**self.at(*cursor))
        return self.places(await self.client.text_document_definition_async(params))

    async def references(self, *cursor, declaration=False):
        params = types.ReferenceParams(types.ReferenceContext(declaration), **self.at(*cursor))
        return self.places(await self.client.text_document_references_async(params))

    async def completions(self, *cursor):
        items = await self.client.text_document_completion_async(types.CompletionParams(**self.at(*cursor)))
        return [each.label for each in items]

    async def hover(self, *cursor):
        found = await self.client.text_document_hover_async(types.HoverParams(**self.at(*cursor)))
        return found and found.contents.value.split("\n")[1:-1]

    async def outline(self, name):
        def rows(symbols):
            for each in symbols or ():
                yield each.range.start.line + 1, each.name
                yield from rows(each.children)

        params = types.DocumentSymbolParams(self.document(name))
        return list(rows(await self.client.text_document_document_symbol_async(params)))


@pytest_lsp.fixture(
    scope="session", loop_scope="session", config=pytest_lsp.ClientServerConfig([XFER, "lsp", "--stdio"])
)
async def client(lsp_client: pytest_lsp.LanguageClient):
    capabilities = pytest_lsp.client_capabilities("visual-studio-code")
    await lsp_client.initialize_session(types.InitializeParams(capabilities))
    yield
    await lsp_client.shutdown_session()


@pytest_asyncio.fixture(loop_scope="session")
async def editor(client, tmp_path):
    """The folder is deep enough for no other test's files to be above it."""
    (folder := tmp_path / "règles à moi" / "a").mkdir(parents=True)
    yield (editor := Editor(client, folder))
    for name in list(editor.texts):
        editor.close(name)


@pytest_asyncio.fixture(loop_scope="session")
async def own_editor(tmp_path):
    """Starts a server for one test, with a root folder, an editor's capabilities and more variables."""
    clients = []

    async def start(capabilities, **variables):
        config = pytest_lsp.ClientServerConfig([XFER, "lsp"], server_env={**os.environ, **variables})
        clients.append(client := await config.start())
        await client.initialize_session(types.InitializeParams(capabilities, root_uri=tmp_path.as_uri()))
        return Editor(client, tmp_path)

    yield start
    for client in clients:
        await client.shutdown_session()
        await client.stop()
