"""Completions, and how the few that fit what is typed are picked from many."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from xqtype.ide.markup import Block
from xqtype.ide.search import loosely
from xqtype.refactor.edits import Edit
from xqtype.syntax.tree import Span

MOST_COMPLETIONS = 50
MOST_NAMES = 150
"""The names of nodes and of types are worth reading through, and cost little."""
LONGEST_DETAIL = 80


class CompletionKind(Enum):
    ELEMENT = auto()
    ATTRIBUTE = auto()
    KEY = auto()
    VARIABLE = auto()
    FUNCTION = auto()
    KEYWORD = auto()
    TYPE = auto()
    PREFIX = auto()
    FILE = auto()


@dataclass(frozen=True, slots=True)
class Completion:
    label: str
    kind: CompletionKind
    detail: str = ""
    documentation: Callable[[], Sequence[Block]] | None = None
    """Worked out only for the one that the author looks at."""
    text: str | None = None
    """What to write, if that is not the label."""
    around_cursor: tuple[str, str] | None = None
    """What to write before and after the cursor, in an editor that can place it."""
    edits: Sequence[Edit] = ()
    """Changes elsewhere in the module, such as an import."""


@dataclass(frozen=True, slots=True)
class Completions:
    span: Span
    """What each of them replaces, at offsets in the module."""
    items: tuple[Completion, ...] = ()
    is_incomplete: bool = False
    """More typing may bring others."""


class Group(NamedTuple):
    """Labels in the order of preference. Only those that are shown are built into completions."""

    labels: Iterable[str]
    build: Callable[[str], Completion | None]
    """It may find that one does not fit after all."""
    limit: int = MOST_COMPLETIONS
    """Its labels are shown while the list is shorter than this."""


def plain(labels: Iterable[str], kind: CompletionKind) -> Group:
    return Group(labels, lambda label: Completion(label, kind))


def pick(groups: Iterable[Group], typed: str, span: Span, is_partial: bool = False) -> Completions:
    """`is_partial` says that there will be other groups once more is typed."""
    items: list[Completion] = []
    for group, label in _matches(groups, typed):
        if len(items) >= group.limit:
            return Completions(span, tuple(items), is_incomplete=True)
        if item := group.build(label):
            items.append(item)
    return Completions(span, tuple(items), is_partial)


def _matches(groups: Iterable[Group], typed: str) -> Iterator[tuple[Group, str]]:
    """First the labels that start with what is typed, with or without their prefix."""
    if not typed:
        yield from ((group, label) for group in groups for label in group.labels)
        return
    fits = loosely(typed).search
    starts = re.compile(rf"[$@]?(?:[^:]*:)??{re.escape(typed)}", re.IGNORECASE).match
    looser = []
    for group in groups:
        for label in filter(fits, group.labels):
            if starts(label):
                yield group, label
            else:
                looser.append((group, label))
    yield from looser
