"""Questions that the protocol has no request for. Each takes one object, and changes nothing."""

from collections.abc import Callable
from functools import partial
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from xqtype.ide.descriptions import schemas_of
from xqtype.ide.full_types import full_types
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.workspace.configuration import FILE_NAME

Json = dict[str, Any]


def register(server: Server) -> None:
    server.answer_command("xqtype.documentStatus", partial(_run, _document_status))
    server.answer_command("xqtype.expressionTypes", partial(_run, _expression_types))


def _run(
    command: Callable[[Session, Json], Json | None], session: Session, given: list[Any]
) -> Any:
    match given:
        case [{"uri": str(uri)} as argument]:
            return session.patiently(uri, lambda: command(session, argument))
    raise JsonRpcInvalidParams("The command takes one argument: an object with a `uri`.")


def _document_status(session: Session, argument: Json) -> Json:
    _, module = session.open(argument["uri"])
    folder = module.configuration.folder
    return {
        "dialect": module.header.dialect,
        "strict": module.strict,
        "schemas": [
            {
                "title": each.origin.title,
                "uri": each.files[0].as_uri() if each.files else None,
                "guessed": each.origin.guessed,
            }
            for each in schemas_of(module)
        ],
        "loading": module.data.get().loading,
        "configuration": (folder / FILE_NAME).as_uri() if folder else None,
    }


def _expression_types(session: Session, argument: Json) -> Json | None:
    document, module = session.open(argument["uri"])
    match argument.get("range"):
        case {
            "start": {"line": int(), "character": int()},
            "end": {"line": int(), "character": int()},
        }:
            selected = session.server.protocol.structure(argument["range"], types.Range)
        case _:
            raise JsonRpcInvalidParams("The argument needs a `range`, with a `start` and an `end`.")
    found = full_types(module, document.span(selected))
    if found is None:
        return None
    return {
        "range": document.range(found.span),
        "expression": module.text[found.span.start : found.span.end],
        **{system.value: text for system, text in found.texts.items()},
        "equivalent": found.equivalent,
        "widened": found.widened,
    }
