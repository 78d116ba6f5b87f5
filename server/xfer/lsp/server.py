"""The messages of the Language Server Protocol."""

from __future__ import annotations

import asyncio
from importlib.metadata import version
from typing import BinaryIO

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from xfer.limits import Limits
from xfer.lsp.answers import Answers
from xfer.lsp.checker import Checker
from xfer.lsp.files import path_of
from xfer.lsp.workspace import Workspace


class _Server(LanguageServer):
    checker: Checker

    def __init__(self, limits: Limits) -> None:
        # pygls applies a partial change to lines that it also cuts at form feeds, so whole texts are sent.
        super().__init__("xfer", version("xfer-server"), types.TextDocumentSyncKind.Full)
        self.rules = Workspace(limits)
        self.is_shut_down = False

    @property
    def abilities(self) -> types.TextDocumentClientCapabilities:
        return self.client_capabilities.text_document or types.TextDocumentClientCapabilities()

    def answers(self, document: types.TextDocumentIdentifier) -> Answers:
        return Answers(self.rules, self.workspace.position_codec, document.uri)

    def search_again(self) -> None:
        roots = {self.workspace.root_uri, *self.workspace.folders}
        self.rules.roots = [path_of(root) for root in roots if root]
        self.rules.search_again()


def serve(requests: BinaryIO, replies: BinaryIO, limits: Limits) -> int:
    """Returns the exit status."""
    server = _Server(limits)
    triggers = types.CompletionOptions(trigger_characters=["@", "%", '"', "<"])
    server.feature(types.INITIALIZE)(_initialize)
    server.feature(types.SHUTDOWN)(_shut_down)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(_opened)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_changed)
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(_saved)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_closed)
    server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(_outline)
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(_definition)
    server.feature(types.TEXT_DOCUMENT_REFERENCES)(_references)
    server.feature(types.TEXT_DOCUMENT_COMPLETION, triggers)(_completion)
    server.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
    server.start_io(requests, replies)
    return 0 if server.is_shut_down else 1


def _initialize(ls: _Server, params: types.InitializeParams) -> None:
    loop = asyncio.get_running_loop()

    def publish(diagnostics: types.PublishDiagnosticsParams) -> None:
        loop.call_soon_threadsafe(ls.text_document_publish_diagnostics, diagnostics)

    ls.checker = Checker(ls.rules, ls.workspace.position_codec, publish)


def _shut_down(ls: _Server, params: None) -> None:
    ls.is_shut_down = True


def _opened(ls: _Server, params: types.DidOpenTextDocumentParams) -> None:
    document = params.text_document
    ls.rules.files.put(document.uri, document.version, document.text)
    ls.search_again()
    ls.checker.wake()


def _changed(ls: _Server, params: types.DidChangeTextDocumentParams) -> None:
    document = params.text_document
    ls.rules.files.put(document.uri, document.version, ls.workspace.get_text_document(document.uri).source)
    ls.checker.wake()


def _saved(ls: _Server, params: types.DidSaveTextDocumentParams) -> None:
    ls.search_again()
    ls.checker.wake(afresh=True)


def _closed(ls: _Server, params: types.DidCloseTextDocumentParams) -> None:
    ls.rules.files.close(params.text_document.uri)
    ls.checker.wake()


def _outline(
    ls: _Server, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    answers = ls.answers(params.text_document)
    symbols, can = answers.outline(), ls.abilities.document_symbol
    return symbols if can and can.hierarchical_document_symbol_support else list(answers.flat(symbols))


def _definition(ls: _Server, params: types.DefinitionParams) -> list[types.Location]:
    return ls.answers(params.text_document).places(params.position, definitions=True, uses=False)


def _references(ls: _Server, params: types.ReferenceParams) -> list[types.Location]:
    definitions = params.context.include_declaration
    return ls.answers(params.text_document).places(params.position, definitions, uses=True)


def _completion(ls: _Server, params: types.CompletionParams) -> list[types.CompletionItem]:
    return ls.answers(params.text_document).completions(params.position)


def _hover(ls: _Server, params: types.HoverParams) -> types.Hover | None:
    formats = (ls.abilities.hover and ls.abilities.hover.content_format) or ()
    return ls.answers(params.text_document).hover(params.position, types.MarkupKind.Markdown in formats)
