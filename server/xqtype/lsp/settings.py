"""The editor's settings, whichever way it sends them."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from lsprotocol import types

from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.workspace.configuration import DIALECT_NAMES, advice

_SECTION = "xqtype"


def register(server: Server) -> None:
    server.listen(types.INITIALIZE, _initialize)
    server.listen(types.INITIALIZED, lambda session, _: _ask(session))
    server.listen(types.WORKSPACE_DID_CHANGE_CONFIGURATION, _changed)


def _initialize(session: Session, params: types.InitializeParams) -> None:
    options = params.initialization_options
    if isinstance(options, Mapping):
        session.worker.post(lambda: _apply(session, options.get(_SECTION, options)))


def _changed(session: Session, params: types.DidChangeConfigurationParams) -> None:
    if isinstance(params.settings, Mapping) and _SECTION in params.settings:
        _apply(session, params.settings[_SECTION])
    else:
        _ask(session)


def _ask(session: Session) -> None:
    def answered(sections: Any) -> None:
        if sections and sections[0]:
            session.worker.post(lambda: _apply(session, sections[0]))

    if session.supports("workspace.configuration"):
        params = types.ConfigurationParams([types.ConfigurationItem(section=_SECTION)])
        session.server.workspace_configuration(params, answered)


def _apply(session: Session, settings: object) -> None:
    """An editor cannot tell a default from a choice, so defaults leave it to `xqtype.toml`."""
    if not isinstance(settings, Mapping) or settings == session.settings:
        return
    session.settings = settings
    dialect, schema = str(settings.get("dialect") or "auto"), settings.get("schema")
    if dialect not in DIALECT_NAMES:
        session.warn(f"`xqtype.dialect` cannot be `{dialect}`.{advice(dialect, DIALECT_NAMES)}")
    options = replace(
        session.workspace.options,
        schema=next(iter(session.folders), Path()) / str(schema) if schema else None,
        dialect=dialect if dialect in DIALECT_NAMES and dialect != "auto" else None,
        strict=settings.get("strict") is True,
    )
    session.workspace.configure(options)
    session.changed()
