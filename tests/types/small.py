"""Random small types in the notation, each with a naive test for its values.

A value is a tuple of items, and an item is a pair of an element's name and its children.
"""

from functools import cache
from itertools import product
from typing import NamedTuple

from xqtype.types.declarations import content_of
from xqtype.types.model import Repeat, Seq

_COUNTS = {"?": (0, 1), "*": (0, 9), "+": (1, 9), "{2}": (2, 2), "{1,3}": (1, 3), "{2,}": (2, 9)}


class Small(NamedTuple):
    text: str
    holds: object


def random_type(rng, depth=3):
    form = rng.choice(["item", "item", ",", ",", "|", "|", "count", "count"]) if depth else "leaf"
    if form == "leaf":
        return rng.choice([_EMPTY, *[_element(name, _EMPTY) for name in "aab"]])
    one, other = random_type(rng, depth - 1), random_type(rng, rng.randrange(depth))
    if form == "item":
        return _element(rng.choice("ab"), one)
    if form == "|":
        return Small(f"({one.text} | {other.text})", lambda v: one.holds(v) or other.holds(v))
    if form == ",":
        return Small(f"({one.text}, {other.text})", _followed_by(one.holds, other.holds))
    count = rng.choice(list(_COUNTS))
    return Small(f"({one.text}){count}", _repeated(one.holds, *_COUNTS[count]))


_EMPTY = Small("()", lambda value: not value)


def _element(name, content):
    def holds(value):
        return len(value) == 1 and value[0][0] == name and content.holds(value[0][1])

    return Small(f"{name}[{content.text}]", holds)


def _followed_by(first, second):
    return cache(lambda v: any(first(v[:at]) and second(v[at:]) for at in range(len(v) + 1)))


def _repeated(body, least, most):
    @cache
    def holds(value, least=least, most=most):
        if not value:
            return least <= 0 or body(())
        more = most if most == 9 else most - 1
        cuts = range(1, len(value) + 1) if most else ()
        return any(body(value[:at]) and holds(value[at:], least - 1, more) for at in cuts)

    return holds


@cache
def values_of_size(size):
    """Every value with that many elements in all."""
    if size == 0:
        return [()]
    return [
        ((name, inside), *rest)
        for taken in range(size)
        for name, inside, rest in product(
            "ab", values_of_size(taken), values_of_size(size - 1 - taken)
        )
    ]


def size_of(value):
    return sum(1 + size_of(children) for _, children in value)


def value_of(witness):
    match witness:
        case Seq(parts):
            return sum(map(value_of, parts), ())
        case Repeat(body, least):
            return value_of(body) * least
    return ((witness.name.local, value_of(content_of(witness).children)),)
