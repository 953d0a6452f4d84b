"""Constructors for sequence, choice and repetition. They simplify, and never change the set."""

from collections.abc import Iterable

from xqtype.types.interning import memoised
from xqtype.types.model import EMPTY, NONE, UNBOUNDED, Choice, Item, Repeat, Seq, Type

_FEW = 6
"""Sequences and choices of so few types come up again and again, and are remembered."""


def seq(*parts: Type) -> Type:
    if len(parts) == 1:
        return parts[0]
    return _seq_of_few(parts[0], parts[1:]) if 1 < len(parts) <= _FEW else _seq(parts)


@memoised
def _seq_of_few(first: Type, others: tuple[Type, ...]) -> Type:
    return _seq((first, *others))


def _seq(parts: tuple[Type, ...]) -> Type:
    if NONE in parts:
        return NONE
    # Equal neighbours merge before they are flattened, which keeps `($x, $x)` small.
    runs: list[Type] = []
    for part in parts:
        _append(runs, part)
    flat: list[Type] = []
    for run in runs:
        for part in run.parts if isinstance(run, Seq) else (run,):
            _append(flat, part)
    return flat[0] if len(flat) == 1 else Seq(tuple(flat))


def choice(*options: Type) -> Type:
    if len(options) == 1:
        return options[0]
    return _choice_of_few(options[0], options[1:]) if 1 < len(options) <= _FEW else _choice(options)


@memoised
def _choice_of_few(first: Type, others: tuple[Type, ...]) -> Type:
    return _choice((first, *others))


def _choice(options: tuple[Type, ...]) -> Type:
    ranges: dict[Type, list[tuple[int, int]]] = {}
    optional = False
    pending = list(reversed(options))
    while pending:
        body, least, most = _as_repeat(pending.pop())
        optional = optional or least == 0 or body is EMPTY
        if isinstance(body, Choice) and most == 1:
            pending.extend(reversed(body.options))
        elif body is not EMPTY:
            ranges.setdefault(body, []).append((max(least, 1), most))
    kept = [
        repeat(body, least, most)
        for body, counts in ranges.items()
        for least, most in _merge_ranges(counts)
    ]
    whole = kept[0] if len(kept) == 1 else Choice(tuple(kept))
    return opt(whole) if optional else whole


def repeat(body: Type, least: int, most: int) -> Type:
    return body if least == most == 1 else _repeat(body, least, most)


@memoised
def _repeat(body: Type, least: int, most: int) -> Type:
    if most == 0 or body is EMPTY:
        return EMPTY
    if body is NONE:
        return NONE if least else EMPTY
    if body.low == 0:
        if most == 1:
            return body
        least = 0
    if isinstance(body, Repeat) and _leaves_no_gap(body, least, most):
        return repeat(body.body, body.least * least, body.most * most)
    if most >= UNBOUNDED and not isinstance(body, Item):
        members = items(body)
        if len(_lone_items(body)) == len(members):
            body = union_of(members)
    return Repeat(body, min(least, UNBOUNDED - 1), min(most, UNBOUNDED))


def opt(body: Type) -> Type:
    return _repeat(body, 0, 1)


def star(body: Type) -> Type:
    return repeat(body, 0, UNBOUNDED)


def plus(body: Type) -> Type:
    return repeat(body, 1, UNBOUNDED)


def one_fewer(count: int) -> int:
    return count if count == UNBOUNDED else max(count - 1, 0)


def union_of(members: Iterable[Item]) -> Type:
    """A choice of items, without the work that `choice` does for repetitions."""
    distinct = tuple(dict.fromkeys(members))
    return distinct[0] if len(distinct) == 1 else Choice(distinct)


def items(type_: Type) -> tuple[Item, ...]:
    """The item types that occur at the top level, in order of first appearance."""
    return (type_,) if isinstance(type_, Item) else _items(type_)


@memoised
def _items(type_: Type) -> tuple[Item, ...]:
    match type_:
        case Repeat(body):
            return items(body)
        case Seq(parts) | Choice(parts):
            return tuple(dict.fromkeys([item for part in parts for item in items(part)]))
    raise AssertionError(type_)


@memoised
def _lone_items(type_: Type) -> frozenset[Type]:
    """The items that are a whole value of the type by themselves."""
    match type_:
        case Repeat(body, least):
            return _lone_items(body) if least <= 1 else frozenset()
        case Choice(options):
            return frozenset().union(*map(_lone_items, options))
        case Seq(parts):
            required = [part for part in parts if part.low]
            if len(required) > 1:
                return frozenset()
            return frozenset().union(*map(_lone_items, required or parts))
    return frozenset([type_])


def _as_repeat(type_: Type) -> tuple[Type, int, int]:
    if isinstance(type_, Repeat):
        return type_.body, type_.least, type_.most
    return type_, 1, 1


def _append(parts: list[Type], part: Type) -> None:
    """Add to a sequence, merging with what it ends in."""
    if part is EMPTY:
        return
    body, least, most = _as_repeat(part)
    while parts:
        last_body, last_least, last_most = _as_repeat(parts[-1])
        if last_body is body:
            parts.pop()
            least, most = least + last_least, most + last_most
        elif isinstance(body, Seq) and tuple(parts[-len(body.parts) :]) == body.parts:
            del parts[-len(body.parts) :]
            least, most = least + 1, most + 1
        elif _absorbs(parts[-1], part):
            return
        elif _absorbs(part, parts[-1]):
            parts.pop()
        else:
            break
        part = repeat(body, least, most)
    parts.append(part)


def _absorbs(loop: Type, neighbour: Type) -> bool:
    """Whether the neighbour adds nothing, as `a?` beside `(a | b)*`."""
    return (
        neighbour.low == 0
        and isinstance(loop, Repeat)
        and loop.most == UNBOUNDED
        and loop.body.high == 1
        and _lone_items(loop.body).issuperset(items(neighbour))
    )


def _leaves_no_gap(inner: Repeat, least: int, most: int) -> bool:
    """Whether repeating a repetition reaches every count in between, unlike `(a{2})*`."""
    return least == most or (least + 1) * inner.least <= least * inner.most + 1


def _merge_ranges(ranges: list[tuple[int, int]]) -> list[tuple[int, int]]:
    merged: list[tuple[int, int]] = []
    for least, most in sorted(ranges):
        if merged and least <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(most, merged[-1][1])
        else:
            merged.append((least, most))
    return merged
