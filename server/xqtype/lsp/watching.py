"""Notices changes on the disk."""

import time
from dataclasses import replace
from threading import Thread

from lsprotocol import types

from xqtype.lsp.server import Server
from xqtype.lsp.session import Session
from xqtype.lsp.worker import Priority
from xqtype.workspace.files import EXTENSIONS

_WATCHED = (*EXTENSIONS, ".toml", ".dtd", ".ent", ".mod", ".xsd", ".rng", ".rnc", ".xml")
_POLL_SECONDS = 2


def register(server: Server) -> None:
    server.listen(types.INITIALIZED, _watch)
    for method in (types.INITIALIZED, types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS):
        server.listen(method, lambda session, _: _take_folders(session))
    server.listen(
        types.WORKSPACE_DID_CHANGE_WATCHED_FILES, lambda session, _: _look_everywhere(session)
    )
    for method in (
        types.TEXT_DOCUMENT_DID_OPEN,
        types.TEXT_DOCUMENT_DID_SAVE,
        types.TEXT_DOCUMENT_DID_CLOSE,
    ):
        server.listen(method, lambda session, _: _poll(session))


def _watch(session: Session, _: types.InitializedParams) -> None:
    """Ask the editor to watch. Look now and then too: it sees nothing outside its folders."""
    if session.supports("workspace.did_change_watched_files.dynamic_registration"):
        suffixes = ",".join(each[1:] for lower in _WATCHED for each in (lower, lower.upper()))
        watcher = types.FileSystemWatcher(f"**/*.{{{suffixes},gitignore}}")
        options = types.DidChangeWatchedFilesRegistrationOptions([watcher])
        watch = types.Registration("watch", types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        session.server.client_register_capability(types.RegistrationParams([watch]))
    Thread(target=_keep_polling, args=[session], daemon=True).start()


def _keep_polling(session: Session) -> None:
    took = 0.0

    def poll() -> None:
        nonlocal took
        start = time.monotonic()
        _look_everywhere(session)
        took = time.monotonic() - start + session.listing.seconds

    while True:
        time.sleep(max(_POLL_SECONDS, 100 * took))  # On a large project, look less often.
        session.worker.schedule(Priority.INDEX, _poll, poll)


def _take_folders(session: Session) -> None:
    session.workspace.configure(replace(session.workspace.options, folders=tuple(session.folders)))
    session.changed()
    _look_everywhere(session)


def _look_everywhere(session: Session) -> None:
    _poll(session)
    session.listing.refresh()


def _poll(session: Session) -> None:
    """Look at the files that are in use."""
    if session.workspace.poll():
        session.changed()
