"""What the server knows: the workspace, the open documents and the editor's wishes."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast
from urllib.parse import quote

from lsprotocol import types
from pygls.uris import to_fs_path

from xqtype.ide.index import Index
from xqtype.ide.markup import Block, render
from xqtype.lsp.document import Document
from xqtype.lsp.listing import Listing
from xqtype.lsp.loader import BackgroundLoader
from xqtype.lsp.worker import Worker
from xqtype.syntax.lines import Encoding, LineIndex
from xqtype.syntax.tree import Span
from xqtype.workspace.disk import canonical
from xqtype.workspace.module import Module
from xqtype.workspace.workspace import Workspace

if TYPE_CHECKING:
    from xqtype.lsp.server import Server

Result = TypeVar("Result")


class Session:
    """Only the worker may use it."""

    def __init__(self, server: "Server", worker: Worker) -> None:
        self.server = server
        self.worker = worker
        self._loader = BackgroundLoader(self)
        self.workspace = Workspace(loader=self._loader)
        self.workspace.graph.checkpoint = worker.checkpoint
        self.documents: dict[str, Document] = {}
        """The open ones, by URI."""
        self.settings: Mapping[str, Any] = {}
        """The editor's `xqtype` section."""
        self.change_listeners: list[Callable[[Document | None], None]] = []
        """Each is told of the document that was edited, or None if anything may have changed."""
        self.listing = Listing(worker, lambda: self.folders)
        self.index = Index(self.workspace, self.known_files)
        self.indexers: list[Callable[[Path], object]] = [self.index.outline]
        """Each is given every file of the folders once, when there is nothing else to do."""

    @property
    def folders(self) -> list[Path]:
        known = self.server.workspace
        uris = [folder.uri for folder in list(known.folders.values())] or [known.root_uri]
        return [canonical(Path(path)) for uri in uris if uri and (path := to_fs_path(uri))]

    def known_files(self, wait: bool = True) -> list[Path]:
        """The XQuery files of all folders, and the open documents.

        Without `wait` the answer comes at once, but may lack the files that are still being found.
        """
        if wait:
            self.listing.wait()
        opened = [each.path for each in self.documents.values()]
        return list(dict.fromkeys([*self.listing.files, *opened]))

    def supports(self, capability: str) -> Any:
        """A capability of the editor, such as `window.work_done_progress`, or else None."""
        value: Any = self.server.client_capabilities
        for name in capability.split("."):
            value = getattr(value, name, None)
        return value

    def warn(self, message: str) -> None:
        params = types.ShowMessageParams(types.MessageType.Warning, f"xqtype: {message}")
        self.server.window_show_message(params)

    def changed(self, document: Document | None = None) -> None:
        for listener in self.change_listeners:
            listener(document)

    def open(self, uri: str) -> tuple[Document, Module]:
        """A document and its module, whether or not the editor has it open."""
        document = self.documents.get(uri)
        module = self.workspace.module(document.path if document else self.path_of(uri))
        return document or self.document_of(module), module

    def document_of(self, module: Module) -> Document:
        opened = (each for each in self.documents.values() if each.path == module.path)
        return next(opened, None) or self.new_document(module.path.as_uri(), module.text, None)

    def new_document(self, uri: str, text: str, version: int | None) -> Document:
        encoding = types.PositionEncodingKind(self.server.workspace.position_encoding).value
        return Document(uri, self.path_of(uri), version, LineIndex(text), cast(Encoding, encoding))

    def path_of(self, uri: str) -> Path:
        """A buffer that is no file counts as one in the first folder, and has its settings."""
        if path := to_fs_path(uri):
            return canonical(Path(path))
        return next(iter(self.folders), Path.cwd()) / quote(uri, safe="")[-200:]

    def patiently(
        self,
        uri: str | None,
        work: Callable[[], Result],
        is_urgent: Callable[[Result], bool] = lambda _: False,
    ) -> Result:
        """Do work on a document, and again if a schema that it lacked arrives in a moment."""
        self._loader.serving = uri
        while True:
            result = work()
            if uri not in self.documents or is_urgent(result):
                return result
            if not self._loader.wait(for_any=self.open(uri)[1].data.get().loading):
                return result

    def markup(self, blocks: Iterable[Block], capability: str) -> types.MarkupContent:
        """Markdown, if the editor lists that among the formats in this capability."""
        is_rich = types.MarkupKind.Markdown in (self.supports(capability) or ())
        kind = types.MarkupKind.Markdown if is_rich else types.MarkupKind.PlainText
        return types.MarkupContent(kind, render(blocks, is_rich))

    def edit(self, changes: Mapping[Module, Iterable[tuple[Span, str]]]) -> types.WorkspaceEdit:
        """Replacements at offsets in each module. New lines end as the module's own do."""
        edits: dict[Document, list[types.TextEdit]] = {}
        for module, replacements in changes.items():
            document = self.document_of(module)
            edits[document] = [
                types.TextEdit(document.range(span), module.file.with_line_ends(text))
                for span, text in replacements
            ]
        if not self.supports("workspace.workspace_edit.document_changes"):
            return types.WorkspaceEdit(changes={each.uri: edits[each] for each in edits})
        return types.WorkspaceEdit(
            document_changes=[
                types.TextDocumentEdit(
                    types.OptionalVersionedTextDocumentIdentifier(each.uri, each.version),
                    edits[each],
                )
                for each in edits
            ]
        )
