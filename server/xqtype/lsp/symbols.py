"""The symbols of a document and of the workspace, and the call hierarchy."""

from lsprotocol import types

from xqtype.ide import calls
from xqtype.ide.outline import Entry, EntryKind, outline
from xqtype.ide.search import search
from xqtype.lsp.document import Document
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session

# Only kinds that every version of the protocol has.
_KINDS = {
    EntryKind.MODULE: types.SymbolKind.Module,
    EntryKind.IMPORT: types.SymbolKind.Package,
    EntryKind.NAMESPACE: types.SymbolKind.Namespace,
    EntryKind.OPTION: types.SymbolKind.Property,
    EntryKind.TYPE: types.SymbolKind.Class,
    EntryKind.VARIABLE: types.SymbolKind.Variable,
    EntryKind.FUNCTION: types.SymbolKind.Function,
    EntryKind.BODY: types.SymbolKind.File,
}


def register(server: Server) -> None:
    server.answer(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, _of_document)
    server.answer(types.WORKSPACE_SYMBOL, _of_workspace)
    server.answer(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY, _prepare)
    server.answer(types.CALL_HIERARCHY_INCOMING_CALLS, _incoming)
    server.answer(types.CALL_HIERARCHY_OUTGOING_CALLS, _outgoing)


def _of_document(
    session: Session, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    document, module = session.open(params.text_document.uri)
    entries = outline(module.parsed)
    if not session.supports("text_document.document_symbol.hierarchical_document_symbol_support"):
        return [_flat(each, document.location(each.span)) for each in entries]
    has_tags = session.supports("text_document.document_symbol.tag_support")
    return [
        types.DocumentSymbol(
            each.title,
            _KINDS[each.kind],
            document.range(each.span),
            document.range(each.name_span),
            each.detail or None,
            [types.SymbolTag.Deprecated] if has_tags and each.documentation.is_deprecated else None,
        )
        for each in entries
    ]


def _of_workspace(
    session: Session, params: types.WorkspaceSymbolParams
) -> list[types.SymbolInformation]:
    found = search(session.index, params.query)
    documents = {each.path: each for each in session.documents.values()}
    for file in [each.file for each, _ in found]:
        if file.path not in documents:
            documents[file.path] = session.new_document(file.path.as_uri(), file.text, None)
    return [
        _flat(entry, documents[holder.path].location(entry.name_span), holder.namespace)
        for holder, entry in found
    ]


def _flat(
    entry: Entry, location: types.Location, container: str | None = None
) -> types.SymbolInformation:
    return types.SymbolInformation(
        name=entry.title, kind=_KINDS[entry.kind], location=location, container_name=container
    )


def _prepare(
    session: Session, params: types.CallHierarchyPrepareParams
) -> list[types.CallHierarchyItem] | None:
    document, module = session.open(params.text_document.uri)
    found = calls.function_at(module, document.offset(params.position))
    return [_item(session.document_of(found.module), found.entry)] if found else None


def _incoming(
    session: Session, params: types.CallHierarchyIncomingCallsParams
) -> list[types.CallHierarchyIncomingCall]:
    document, module = session.open(params.item.uri)
    found = calls.incoming(
        module, document.offset(params.item.selection_range.start), session.index
    )
    documents = {each: session.document_of(each) for each in {caller.module for caller in found}}
    return [
        types.CallHierarchyIncomingCall(
            _item(documents[caller.module], caller.entry),
            [documents[caller.module].range(each) for each in spans],
        )
        for caller, spans in found.items()
    ]


def _outgoing(
    session: Session, params: types.CallHierarchyOutgoingCallsParams
) -> list[types.CallHierarchyOutgoingCall]:
    document, module = session.open(params.item.uri)
    found = calls.outgoing(module, document.offset(params.item.selection_range.start))
    return [
        types.CallHierarchyOutgoingCall(
            _item(session.document_of(callee.module), callee.entry),
            [document.range(each) for each in spans],
        )
        for callee, spans in found.items()
    ]


def _item(document: Document, entry: Entry) -> types.CallHierarchyItem:
    ranges = document.range(entry.span), document.range(entry.name_span)
    return types.CallHierarchyItem(
        entry.title, _KINDS[entry.kind], document.uri, *ranges, detail=document.path.name
    )
