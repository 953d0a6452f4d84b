"""Attributes have no order. Putting them in one lets subtyping treat them as children."""

from itertools import product

from xqtype.types.algebra import prime
from xqtype.types.interning import memoised
from xqtype.types.model import Choice, Item, Kind, Node, Repeat, Seq, Type
from xqtype.types.regex import choice, items, opt, seq, star, union_of

_Presence = dict[Item, bool]
"""One way to have attributes: for each that may occur, whether it must."""

_MOST_ALTERNATIVES = 16


def is_attribute(item: Item) -> bool:
    return isinstance(item, Node) and item.kind is Kind.ATTRIBUTE


@memoised
def in_name_order(attributes: Type) -> Type:
    named = [each for each in items(attributes) if _name(each)]
    if not named:
        return attributes
    return choice(*map(_ordered, _alternatives(attributes)))


def _name(attribute: Item) -> tuple[str, ...]:
    return (isinstance(attribute, Node) and attribute.name.name) or ()


def _ordered(presence: _Presence) -> Type:
    gap = star(union_of(each for each in presence if not _name(each)))
    parts = [gap]
    for attribute in sorted(filter(_name, presence), key=_name):
        parts += [attribute if presence[attribute] else opt(attribute), gap]
    return seq(*parts)


def _alternatives(attributes: Type) -> list[_Presence]:
    match attributes:
        case Item():
            return [{attributes: True}]
        case Repeat(Seq() | Choice() as body, 0, 1):
            found = [{}, *_alternatives(body)]
        case Repeat(body, least):
            required = least > 0 and isinstance(prime(body), Item)
            return [dict.fromkeys(items(body), required)]
        case Choice(options):
            found = [each for option in options for each in _alternatives(option)]
        case Seq(parts):
            found = [{}]
            for part in parts:
                found = _bounded([a | b for a, b in product(found, _alternatives(part))])
        case _:
            raise AssertionError(attributes)
    return _bounded(found)


def _bounded(alternatives: list[_Presence]) -> list[_Presence]:
    if len(alternatives) <= _MOST_ALTERNATIVES:
        return alternatives
    possible = dict.fromkeys(each for presence in alternatives for each in presence)
    return [{each: all(presence.get(each) for presence in alternatives) for each in possible}]
