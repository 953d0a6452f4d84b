"""`textDocument/signatureHelp`."""

from lsprotocol import types

from xqtype.ide.markup import Prose
from xqtype.ide.signature_help import ShownParameter, ShownSignature, signature_help
from xqtype.lsp.markup import documentation
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session

_INFORMATION = "text_document.signature_help.signature_information"
_FORMAT = f"{_INFORMATION}.documentation_format"


def register(server: Server) -> None:
    options = types.SignatureHelpOptions(["(", ","], retrigger_characters=[")"])
    server.answer(types.TEXT_DOCUMENT_SIGNATURE_HELP, _help, options)


def _help(session: Session, params: types.SignatureHelpParams) -> types.SignatureHelp | None:
    document, module = session.open(params.text_document.uri)
    found = signature_help(module, document.offset(params.position))
    if found is None:
        return None
    signatures = [_signature(session, each) for each in found.signatures]
    return types.SignatureHelp(signatures, found.active_signature, found.active_parameter)


def _signature(session: Session, shown: ShownSignature) -> types.SignatureInformation:
    return types.SignatureInformation(
        shown.label,
        documentation(session, shown.documentation, _FORMAT) if shown.documentation else None,
        [_parameter(session, shown.label, each) for each in shown.parameters],
    )


def _parameter(session: Session, label: str, shown: ShownParameter) -> types.ParameterInformation:
    """Editors disagree on the unit of these offsets, so they are used only where none differ."""
    has_offsets = session.supports(f"{_INFORMATION}.parameter_information.label_offset_support")
    start, end = shown.span
    words = shown.documentation
    return types.ParameterInformation(
        (start, end) if has_offsets and label.isascii() else label[start:end],
        documentation(session, [Prose(words)], _FORMAT) if words else None,
    )
