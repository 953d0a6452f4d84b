"""Maps and arrays: building their types, and reading from them."""

from collections.abc import Iterable, Sequence

from xqtype.infer.semantics.atomization import array_items
from xqtype.types.algebra import head, prime, shuffle, tail
from xqtype.types.model import EMPTY, NONE, Array, Item, Map, Type
from xqtype.types.regex import choice, opt, seq, star

Key = str | int

_MOST_KNOWN = 256
"""A larger literal keeps only the union of its entries or members."""


def map_of(entries: Iterable[tuple[Key | None, Type, Type]]) -> Map:
    """From each entry's key if it is a literal, the key's type and the value's type."""
    listed = list(entries)
    known = tuple((key, value) for key, _, value in listed if key is not None)
    return Map(
        choice(*[key for _, key, _ in listed]),
        choice(*[value for _, _, value in listed]),
        known if len(known) == len(listed) <= _MOST_KNOWN else None,
    )


def array_of(members: Sequence[Type]) -> Array:
    return Array(choice(*members), tuple(members) if len(members) <= _MOST_KNOWN else None)


def array_of_items(type_: Type) -> Array:
    """Each item becomes a member."""
    if not type_.low == type_.high <= _MOST_KNOWN:
        return Array(prime(type_), None)
    members = []
    for _ in range(type_.low):
        members.append(head(type_))
        type_ = tail(type_)
    return array_of(members)


def get(container: Item, key: Key | None) -> Type:
    """The value under one key, which may be unknown."""
    match container:
        case Map(entries=tuple(entries)) if key is not None:
            return dict(entries).get(key, EMPTY)
        case Map(value=value):
            return opt(value)
        case Array(members=tuple(members)) if isinstance(key, int):
            return members[key - 1] if 1 <= key <= len(members) else NONE
        case Array(member):
            return member
    raise AssertionError(container)


def values(container: Item) -> Type:
    """`?*`. A map has no order."""
    match container:
        case Map(entries=tuple(entries)):
            found = [value for _, value in entries]
            return shuffle(seq(*found)) if len(found) > 1 else seq(*found)
        case Map(value=value):
            return star(value)
        case Array():
            return array_items(container)
    raise AssertionError(container)
