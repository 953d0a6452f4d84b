"""The ways in which a query comes by a document."""

import os
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from urllib.parse import unquote


@dataclass(frozen=True, slots=True)
class Document:
    """Two of them may well be the same document at run time."""

    title: str
    names: frozenset[str] = frozenset()
    """The file names that it goes by. Without any, it can be every document."""
    is_variable: bool = False
    """Whether it is just where the nodes of an external value may come from."""

    @property
    def order(self) -> tuple[bool, str]:
        return self != CONTEXT, self.title

    def may_be(self, other: "Document") -> bool:
        return not (self.names and other.names and self.names.isdisjoint(other.names))


CONTEXT = Document("the context document")


def document_at(uri: str, folder: Path) -> Document:
    """Only the last part of a URI tells documents apart, since engines resolve the rest freely."""
    title = f'doc("{uri}")'
    written = PurePosixPath(unquote(uri).replace("\\", "/"))
    if not written.suffix or not set(uri).isdisjoint("?#\0"):  # Perhaps a database.
        return Document(title)
    return Document(title, file_names(folder / written))


def file_names(path: Path) -> frozenset[str]:
    names = path.name, os.path.basename(os.path.realpath(path))
    return frozenset(name.casefold().removesuffix(".gz") for name in names)
