"""Completions, and how the few that fit what is typed are picked from many."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice
from typing import NamedTuple

from xqtype.core.nodes import Span
from xqtype.ide.markup import Block
from xqtype.ide.search import loosely
from xqtype.refactor.edits import Edit

MOST_COMPLETIONS = 100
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
    build: Callable[[str], Completion]


def plain(labels: Iterable[str], kind: CompletionKind) -> Group:
    return Group(labels, lambda label: Completion(label, kind))


def pick(groups: Iterable[Group], typed: str, span: Span, is_partial: bool = False) -> Completions:
    """`is_partial` says that there will be other groups once more is typed."""
    found = list(islice(_matches(groups, typed), MOST_COMPLETIONS + 1))
    items = tuple([group.build(label) for group, label in found[:MOST_COMPLETIONS]])
    return Completions(span, items, is_partial or len(found) > MOST_COMPLETIONS)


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
