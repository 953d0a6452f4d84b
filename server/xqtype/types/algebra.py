"""Operations on the top level of a type: prime type, quantifier, case analysis, filtering."""

from collections.abc import Callable

from xqtype.types.interning import memoised
from xqtype.types.model import EMPTY, NONE, UNBOUNDED, Choice, Item, Repeat, Seq, Type
from xqtype.types.regex import choice, items, one_fewer, repeat, seq, union_of

_MOST_POSITIONS = 32


@memoised
def prime(type_: Type) -> Type:
    """The choice of all top-level item types (Definition 5.1)."""
    return union_of(items(type_))


def quantifier(type_: Type) -> tuple[int, int]:
    """The bounds of `1`, `?`, `+` or `*`, whichever fits best (Definition 5.2)."""
    return min(type_.low, 1), type_.high if type_.high <= 1 else UNBOUNDED


def factor(type_: Type) -> Type:
    """Prime type times quantifier: order and counts are forgotten."""
    return NONE if type_ is NONE else repeat(prime(type_), *quantifier(type_))


def shuffle(type_: Type) -> Type:
    """The same number of items in any order."""
    return NONE if type_ is NONE else repeat(prime(type_), type_.low, type_.high)


def map_items(type_: Type, case: Callable[[Item], Type]) -> Type:
    """Replace each item type by what `case` gives for it, keeping the structure around them.

    This is the case analysis of Figure 11. Each distinct part is visited once.
    """
    if isinstance(type_, Item):
        return case(type_)
    if isinstance(type_, Repeat) and isinstance(type_.body, Item):
        return repeat(case(type_.body), type_.least, type_.most)
    done: dict[Type, Type] = {}

    def visit(part: Type) -> Type:
        result = done.get(part)
        if result is None:
            match part:
                case Item():
                    result = case(part)
                case Seq(parts):
                    result = seq(*[visit(each) for each in parts])
                case Choice(options):
                    result = choice(*[visit(each) for each in options])
                case Repeat(body, least, most):
                    result = repeat(visit(body), least, most)
                case _:
                    raise AssertionError(part)
            done[part] = result
        return result

    return visit(type_)


def keep_items(type_: Type, wanted: Callable[[Item], bool]) -> Type:
    """Drop the other items from each value."""
    return map_items(type_, lambda item: item if wanted(item) else EMPTY)


@memoised
def reverse(type_: Type) -> Type:
    match type_:
        case Seq(parts):
            return seq(*[reverse(part) for part in reversed(parts)])
        case Choice(options):
            return choice(*[reverse(option) for option in options])
        case Repeat(body, least, most):
            return repeat(reverse(body), least, most)
    return type_


@memoised
def derivatives(type_: Type) -> tuple[tuple[Item, Type], ...]:
    """Each item that a value can start with, paired with what can then follow (Antimirov)."""
    match type_:
        case Item():
            return ((type_, EMPTY),)
        case Choice(options):
            return tuple(dict.fromkeys([pair for each in options for pair in derivatives(each)]))
        case Repeat(body, least, most):
            return _followed_by(body, repeat(body, one_fewer(least), one_fewer(most)))
        case Seq(parts):
            pairs: list[tuple[Item, Type]] = []
            for index, part in enumerate(parts):
                pairs += _followed_by(part, seq(*parts[index + 1 :]))
                if part.low:
                    break
            return tuple(dict.fromkeys(pairs))
    raise AssertionError(type_)


def _followed_by(type_: Type, sequel: Type) -> tuple[tuple[Item, Type], ...]:
    return tuple(
        (first, sequel if rest is EMPTY else seq(rest, sequel))
        for first, rest in derivatives(type_)
    )


def head(type_: Type) -> Type:
    """The first item of each value, or nothing for the empty one."""
    first = union_of(item for item, _ in derivatives(type_))
    return first if type_.low else repeat(first, 0, 1)


def tail(type_: Type) -> Type:
    rest = choice(*dict.fromkeys(rest for _, rest in derivatives(type_)))
    return rest if type_.low else repeat(rest, 0, 1)


def without_first(type_: Type, count: int) -> Type:
    """What is left of each value after its first items."""
    if count > _MOST_POSITIONS or isinstance(prime(type_), Item):
        high = type_.high if type_.high == UNBOUNDED else max(type_.high - count, 0)
        return repeat(prime(type_), max(type_.low - count, 0), high)
    for _ in range(count):
        type_ = tail(type_)
    return type_


def non_empty(type_: Type) -> Type:
    """The values that have at least one item."""
    if type_.low:
        return type_
    match type_:
        case Repeat(body, _, most):
            return repeat(non_empty(body), 1, most)
        case Choice(options):
            return choice(*[non_empty(option) for option in options])
        case Seq(parts):
            starts = [seq(non_empty(part), *parts[at + 1 :]) for at, part in enumerate(parts)]
            return choice(*starts)
    raise AssertionError(type_)


def with_length(type_: Type, low: int, high: int) -> Type:
    """A type for the values whose length lies in the range. It may hold more of them."""
    if low > type_.high or high < type_.low:
        return NONE
    if high <= 1 < type_.high:
        single = union_of(first for first, rest in derivatives(type_) if rest.low == 0)
        return repeat(single, max(low, type_.low), high)
    if high == 0:
        return EMPTY
    return non_empty(type_) if low else type_
