"""`textDocument/codeAction`: the quick fixes of findings, and whatever else is on offer."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from lsprotocol import types

from xqtype.checks.report import in_module
from xqtype.core.nodes import Span
from xqtype.lsp.document import Document
from xqtype.lsp.findings import as_diagnostic
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.workspace.module import Module

Provider = Callable[[Session, Document, Module, Span], Iterable[types.CodeAction]]


def quick_fixes(
    session: Session, document: Document, module: Module, span: Span
) -> Iterator[types.CodeAction]:
    for _, offset, found in module.reported():
        if offset + found.span.start <= span.end and span.start <= offset + found.span.end:
            finding = in_module(found, offset, module.parsed)
            for fix in finding.fixes:
                yield types.CodeAction(
                    fix.title,
                    types.CodeActionKind.QuickFix,
                    [as_diagnostic(session, document, finding)],
                    is_preferred=fix.preferred,
                    edit=session.edit({module: [(each.span, each.text) for each in fix.edits]}),
                )


PROVIDERS: Mapping[Provider, tuple[str, ...]] = {
    quick_fixes: (types.CodeActionKind.QuickFix,),
}
"""Each with the kinds of action that it gives."""


def register(server: Server) -> None:
    kinds = list(dict.fromkeys(kind for kinds in PROVIDERS.values() for kind in kinds))
    server.answer(types.TEXT_DOCUMENT_CODE_ACTION, _code_actions, types.CodeActionOptions(kinds))


def _code_actions(session: Session, params: types.CodeActionParams) -> list[types.CodeAction]:
    def is_wanted(kind: str | None) -> bool:
        only = params.context.only
        return not only or any(_dotted(kind or "").startswith(_dotted(each)) for each in only)

    document, module = session.open(params.text_document.uri)
    return [
        action
        for provider, kinds in PROVIDERS.items()
        if any(map(is_wanted, kinds))
        for action in provider(session, document, module, document.span(params.range))
        if is_wanted(action.kind)
    ]


def _dotted(kind: str) -> str:
    return kind + "."
