"""Drives a real server over standard input and output. Starting one takes over a second."""

import asyncio
from contextlib import asynccontextmanager

from lsprotocol import types
from pytest_lsp import ClientServerConfig, LanguageClient, client_capabilities
from pytest_lsp.client import DEFAULT_CLIENT_FEATURES, register_lsp_features

from tests.support.cli import XQTYPE


class Editor:
    """Files are named relative to the first folder, or by a URI."""

    def __init__(self, folder):
        self.folder = folder
        self.published = []
        self.registrations = []
        self.versions = {}
        self.refreshes = []
        self.client = LanguageClient()
        own = {
            types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS: lambda params: self.published.append(params),
            types.CLIENT_REGISTER_CAPABILITY: lambda p: self.registrations.extend(p.registrations),
            types.WORKSPACE_DIAGNOSTIC_REFRESH: lambda params: self.refreshes.append(params),
        }
        register_lsp_features(self.client, DEFAULT_CLIENT_FEATURES | own)

    def uri(self, name):
        return name if ":" in name else (self.folder / name).as_uri()

    def identifier(self, name):
        return types.TextDocumentIdentifier(self.uri(name))

    def open(self, name, text):
        self.versions[name] = self.versions.get(name, 0) + 1
        item = types.TextDocumentItem(self.uri(name), "xquery", self.versions[name], text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def change(self, name, text, start=None, end=None):
        """Replace what lies between two (line, character) pairs, or else the whole text."""
        self.versions[name] += 1
        change = types.TextDocumentContentChangeWholeDocument(text)
        if start:
            change = types.TextDocumentContentChangePartial(range_of(start, end or start), text)
        document = types.VersionedTextDocumentIdentifier(self.versions[name], self.uri(name))
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def close(self, name):
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(self.identifier(name)))

    async def until(self, condition):
        async with asyncio.timeout(60):
            while not condition():
                await asyncio.sleep(0.002)

    def latest(self, name):
        return next((p for p in reversed(self.published) if p.uri == self.uri(name)), None)

    async def diagnostics(self, name, codes=None):
        """Wait for those of the latest version and, if codes are given, for just those codes."""

        def arrived():
            latest = self.latest(name)
            is_current = latest and latest.version == self.versions[name]
            return is_current and codes in (None, [each.code for each in latest.diagnostics])

        await self.until(arrived)
        return list(self.latest(name).diagnostics)

    async def pull(self, name):
        params = types.DocumentDiagnosticParams(self.identifier(name))
        return list((await self.client.text_document_diagnostic_async(params)).items)

    def hover(self, name, line, character):
        params = types.HoverParams(self.identifier(name), types.Position(line, character))
        return self.client.text_document_hover_async(params)

    def actions(self, name, start, end=None, only=None):
        context = types.CodeActionContext([], only)
        params = types.CodeActionParams(
            self.identifier(name), range_of(start, end or start), context
        )
        return self.client.text_document_code_action_async(params)


def range_of(start, end):
    return types.Range(types.Position(*start), types.Position(*end))


@asynccontextmanager
async def editing(folder, capabilities=None, *, more_folders=(), settings=None, command=None):
    """An editor with a server of its own. By default it has the capabilities of VS Code."""
    editor = Editor(folder)
    client = await ClientServerConfig(command or [*XQTYPE, "server"], lambda: editor.client).start()
    try:
        editor.initialized = await client.initialize_session(
            types.InitializeParams(
                capabilities or client_capabilities("visual-studio-code"),
                workspace_folders=[
                    types.WorkspaceFolder(each.as_uri(), each.name)
                    for each in (folder, *more_folders)
                ],
                initialization_options=settings,
            )
        )
        yield editor
    finally:
        await client.shutdown_session()
        await client.stop()
