"""`textDocument/completion`. Documentation is left to `completionItem/resolve` where possible."""

import re

from lsprotocol import types

from xqtype.ide.completion.complete import Completer
from xqtype.ide.completion.items import Completion, CompletionKind
from xqtype.lsp.document import Document
from xqtype.lsp.markup import documentation
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.refactor.edits import Edit
from xqtype.workspace.module import Module

_ITEM = "text_document.completion.completion_item"
_TRIGGERS = ["/", "@", ":", "$", "?", "<", "%"]
_SNIPPET_SYNTAX = re.compile(r"[\\$}]")
_DOCUMENTED_AT_ONCE = 10
"""For an editor that does not say that it resolves items: those that it shows first."""

# Only kinds that every version of the protocol has.
_KINDS = {
    CompletionKind.ELEMENT: types.CompletionItemKind.Field,
    CompletionKind.ATTRIBUTE: types.CompletionItemKind.Property,
    CompletionKind.KEY: types.CompletionItemKind.Property,
    CompletionKind.VARIABLE: types.CompletionItemKind.Variable,
    CompletionKind.FUNCTION: types.CompletionItemKind.Function,
    CompletionKind.KEYWORD: types.CompletionItemKind.Keyword,
    CompletionKind.TYPE: types.CompletionItemKind.Class,
    CompletionKind.PREFIX: types.CompletionItemKind.Module,
    CompletionKind.FILE: types.CompletionItemKind.File,
}


def register(server: Server) -> None:
    completion = _Completion(Completer(server.session.index))
    options = types.CompletionOptions(_TRIGGERS, resolve_provider=True)
    server.answer(types.TEXT_DOCUMENT_COMPLETION, completion.complete, options)
    server.answer(types.COMPLETION_ITEM_RESOLVE, completion.resolve)


class _Completion:
    def __init__(self, completer: Completer) -> None:
        self._completer = completer
        self._latest: dict[str, Completion] = {}
        """The last list, by label. An editor resolves only the items that it still shows."""

    def complete(self, session: Session, params: types.CompletionParams) -> types.CompletionList:
        document, module = session.open(params.text_document.uri)
        is_unasked = bool(params.context and params.context.trigger_character)
        found = self._completer.complete(module, document.offset(params.position), is_unasked)
        self._latest = {each.label: each for each in reversed(found.items)}
        replaced = document.range(found.span)
        has_snippets = session.supports(f"{_ITEM}.snippet_support")
        has_label_details = session.supports(f"{_ITEM}.label_details_support")
        is_lazy = "documentation" in (session.supports(f"{_ITEM}.resolve_support.properties") or ())
        items = []
        for rank, each in enumerate(found.items):
            item = _item(each, rank, replaced, has_snippets)
            if has_label_details and each.detail:
                item.label_details = types.CompletionItemLabelDetails(description=each.detail)
            if each.edits:
                item.additional_text_edits = [_text_edit(document, module, e) for e in each.edits]
            is_due = not is_lazy and rank < _DOCUMENTED_AT_ONCE
            items.append(_documented(session, item, each) if is_due else item)
        return types.CompletionList(found.is_incomplete, items)

    def resolve(self, session: Session, item: types.CompletionItem) -> types.CompletionItem:
        completion = self._latest.get(item.label)
        return _documented(session, item, completion) if completion else item


def _item(
    completion: Completion, rank: int, replaced: types.Range, has_snippets: bool
) -> types.CompletionItem:
    around = completion.around_cursor if has_snippets else None
    text = "$0".join(map(_escaped, around)) if around else completion.text or completion.label
    return types.CompletionItem(
        completion.label,
        kind=_KINDS[completion.kind],
        detail=completion.detail or None,
        sort_text=f"{rank:03}",
        insert_text_format=types.InsertTextFormat.Snippet if around else None,
        text_edit=types.TextEdit(replaced, text),
    )


def _escaped(text: str) -> str:
    return _SNIPPET_SYNTAX.sub(r"\\\g<0>", text)


def _text_edit(document: Document, module: Module, edit: Edit) -> types.TextEdit:
    return types.TextEdit(document.range(edit.span), module.file.with_line_ends(edit.text))


def _documented(
    session: Session, item: types.CompletionItem, completion: Completion
) -> types.CompletionItem:
    if blocks := completion.documentation and completion.documentation():
        item.documentation = documentation(session, blocks, f"{_ITEM}.documentation_format")
    return item
