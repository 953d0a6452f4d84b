"""The editor's settings, whichever way it sends them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from lsprotocol import types

from xqtype.ide.hover import BOTH_SYSTEMS
from xqtype.infer.program import System
from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.workspace.configuration import DIALECT_NAMES, advice

_SECTION = "xqtype"
_SYSTEMS = {"both": BOTH_SYSTEMS, **{each.value: (each,) for each in System}}


def register(server: Server) -> None:
    server.listen(types.INITIALIZE, _initialize)
    server.listen(types.INITIALIZED, lambda session, _: _ask(session))
    server.listen(types.WORKSPACE_DID_CHANGE_CONFIGURATION, _changed)


def shown_systems(session: Session) -> tuple[System, ...]:
    """What the `typeSystem` setting asks for."""
    return _SYSTEMS.get(str(session.settings.get("typeSystem")), BOTH_SYSTEMS)


def is_on(session: Session, name: str) -> bool:
    """Whether a switch that is on by default still is. `a.b` may be written flat or nested."""
    value: object = session.settings
    for key in [name] if name in session.settings else name.split("."):
        value = value.get(key) if isinstance(value, Mapping) else value
    return value is not False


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
    _choice(session, "typeSystem", _SYSTEMS)
    dialect, schema = _choice(session, "dialect", DIALECT_NAMES), settings.get("schema")
    options = replace(
        session.workspace.options,
        schema=next(iter(session.folders), Path()) / str(schema) if schema else None,
        dialect=None if dialect == "auto" else dialect,
        strict=settings.get("strict") is True,
    )
    session.workspace.configure(options)
    session.changed()


def _choice(session: Session, name: str, choices: Collection[str]) -> str | None:
    """None if it is not set, or is set wrongly, which the author is told."""
    chosen = session.settings.get(name)
    if chosen and str(chosen) not in choices:
        session.warn(f"`xqtype.{name}` cannot be `{chosen}`.{advice(str(chosen), choices)}")
        return None
    return chosen or None
