"""Hash-consing: equal values are one object, and results are remembered on that object."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast
from weakref import WeakValueDictionary

# Keyed by hash and not by the fields. A key that held the fields would keep every recursive
# type alive for good, through the cycle that leads back to it.
_ALIVE: WeakValueDictionary[int, "Interned"] = WeakValueDictionary()

_MEMO_LIMIT = 512
"""Shared values such as `item()*` live for ever, so what they remember is bounded."""


class _Interning(type):
    def __call__(cls, *fields: Hashable) -> Any:
        key = hash((cls, fields))
        known = _ALIVE.get(key)
        if known is not None and type(known) is cls and known.fields == fields:
            return known
        new = super().__call__(*fields)
        object.__setattr__(new, "fields", fields)
        object.__setattr__(new, "memo", {})
        _ALIVE[key] = new
        return new


class Interned(metaclass=_Interning):
    """Base of hash-consed dataclasses. Pass every field, by position."""

    __slots__ = ("__weakref__", "fields", "memo")
    fields: tuple[Hashable, ...]
    memo: dict[Hashable, Any]


Subject = TypeVar("Subject", bound=Interned)
Result = TypeVar("Result")
Rest = ParamSpec("Rest")


def memoised(
    operation: Callable[Concatenate[Subject, Rest], Result],
) -> Callable[Concatenate[Subject, Rest], Result]:
    """Remember a pure operation's results on its first argument, and forget them with it."""

    @wraps(operation)
    def remembering_unary(subject: Subject, /) -> Result:
        result: Result | None = subject.memo.get(operation)
        if result is None:
            result = subject.memo[operation] = operation(subject)  # type: ignore[call-arg]
        return result

    @wraps(operation)
    def remembering(subject: Subject, /, *rest: Rest.args, **named: Rest.kwargs) -> Result:
        key = (operation, rest, *named.items()) if named else (operation, rest)
        result: Result | None = subject.memo.get(key)
        if result is None:
            result = operation(subject, *rest, **named)
            if len(subject.memo) >= _MEMO_LIMIT:
                subject.memo.clear()
            subject.memo[key] = result
        return result

    # Most operations take one argument, and packing `rest` would cost more than the lookup.
    is_unary = operation.__code__.co_argcount + operation.__code__.co_kwonlyargcount == 1
    return cast(Any, remembering_unary) if is_unary else remembering
