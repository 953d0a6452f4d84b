"""Hash-consing: equal values are one object, and results are remembered on that object."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar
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
    """Remember a pure operation's results on its first argument, and forget them with it.

    Pass every argument by position.
    """
    compute: Callable[..., Result] = operation

    # Most operations take one or two arguments, and packing them would cost more than the lookup.
    def unary(subject: Subject, /) -> Any:
        result = subject.memo.get(compute)
        if result is None:
            result = subject.memo[compute] = compute(subject)
        return result

    def binary(subject: Subject, other: Hashable, /) -> Any:
        result = subject.memo.get(key := (compute, other))
        return _kept(subject, key, compute(subject, other)) if result is None else result

    def general(subject: Subject, /, *rest: Hashable) -> Any:
        result = subject.memo.get(key := (compute, rest))
        return _kept(subject, key, compute(subject, *rest)) if result is None else result

    arity = None if operation.__defaults__ else operation.__code__.co_argcount
    remembering: Any = unary if arity == 1 else binary if arity == 2 else general
    return wraps(operation)(remembering)


def _kept(subject: Interned, key: Hashable, result: Result) -> Result:
    if len(subject.memo) >= _MEMO_LIMIT:
        subject.memo.clear()
    subject.memo[key] = result
    return result
