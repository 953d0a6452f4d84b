"""`textDocument/codeAction` lists what is on offer, and `codeAction/resolve` computes an edit."""

from collections.abc import Sequence

from lsprotocol import types
from pygls.exceptions import JsonRpcContentModified

from xqtype.ide.actions import Offer, offers
from xqtype.lsp.document import Document
from xqtype.lsp.findings import as_diagnostic
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.refactor.action import ActionKind, RefusalError
from xqtype.syntax.tree import Span

_CAPABILITY = "text_document.code_action"


def register(server: Server) -> None:
    options = types.CodeActionOptions([kind.value for kind in ActionKind], resolve_provider=True)
    server.answer(types.TEXT_DOCUMENT_CODE_ACTION, _list, options)
    server.answer(types.CODE_ACTION_RESOLVE, _resolve)


def _list(session: Session, params: types.CodeActionParams) -> list[types.CodeAction]:
    document, module = session.open(params.text_document.uri)
    span = document.span(params.range)
    can_resolve = "edit" in (session.supports(f"{_CAPABILITY}.resolve_support.properties") or ())
    # An editor asks unbidden at every move. Only the menu that an author opens is worth a trial.
    is_invoked = params.context.trigger_kind == types.CodeActionTriggerKind.Invoked
    actions = []
    for offer in offers(module, span, _kinds(params.context.only), session.index):
        action = _described(session, document, offer)
        if is_invoked or not can_resolve:
            _complete(session, action, offer)
        if can_resolve and not action.disabled:
            action.edit, action.data = None, _address(document, span, offer)
        actions.append(action)
    shows_disabled = session.supports(f"{_CAPABILITY}.disabled_support")
    return [each for each in actions if shows_disabled or not each.disabled]


def _resolve(session: Session, action: types.CodeAction) -> types.CodeAction:
    if not isinstance(action.data, dict):
        return action
    document, module = session.open(action.data["uri"])
    span = Span(*action.data["span"])
    for offer in offers(module, span, _kinds([action.kind or ""]), session.index):
        if _address(document, span, offer) == action.data:
            _complete(session, action, offer)
            if action.disabled:
                session.warn(action.disabled.reason)
            return action
    raise JsonRpcContentModified("The code has changed since this action was offered.")


def _kinds(only: Sequence[str] | None) -> list[ActionKind]:
    """A kind takes in those below it, as `refactor` does `refactor.inline`."""
    prefixes = tuple(each + "." for each in only or ())
    return [kind for kind in ActionKind if not only or f"{kind}.".startswith(prefixes)]


def _described(session: Session, document: Document, offer: Offer) -> types.CodeAction:
    action, finding = offer.action, offer.finding
    return types.CodeAction(
        action.title,
        action.kind.value,
        [as_diagnostic(session, document, finding)] if finding else None,
        is_preferred=offer.preferred or None,
        disabled=types.CodeActionDisabled(action.disabled) if action.disabled else None,
    )


def _complete(session: Session, action: types.CodeAction, offer: Offer) -> None:
    """Give the action its edit, or else the reason why it has none."""
    try:
        action.edit = session.edit({offer.module: offer.edits()})
    except RefusalError as refusal:
        action.disabled = types.CodeActionDisabled(str(refusal))


def _address(document: Document, span: Span, offer: Offer) -> dict[str, object]:
    """What finds an offer again, for as long as the document stays as it is."""
    finding = offer.finding
    return {
        "uri": document.uri,
        "version": document.version or 0,
        "span": list(span),
        "title": offer.action.title,
        "finding": [finding.code, *finding.span] if finding else [],
    }
