"""Spells out the function conversion rules, for a value that no longer passes through a call."""

from dataclasses import dataclass

from xqtype.core.context import StaticContext
from xqtype.infer.facts import Risk
from xqtype.infer.semantics.atomization import atomize
from xqtype.refactor.lexical import Setting
from xqtype.refactor.precedence import Precedence, parenthesized
from xqtype.types import xs
from xqtype.types.algebra import prime
from xqtype.types.common import ANY_ATOMIC, UNTYPED_ATOMIC, atomic
from xqtype.types.model import Atomic, Function, Type
from xqtype.types.names import FN, QName
from xqtype.types.printing import show_name
from xqtype.types.regex import choice, items, star
from xqtype.types.subtyping import is_subtype

_CASTS_LIKE_A_CALL = {
    xs.DOUBLE: choice(UNTYPED_ATOMIC, atomic(xs.NUMERIC)),
    xs.FLOAT: choice(UNTYPED_ATOMIC, atomic(xs.DECIMAL), atomic(xs.FLOAT)),
    xs.STRING: choice(UNTYPED_ATOMIC, atomic(xs.ANY_URI)),
}
"""For a target, the values that a call would cast or promote. Others take only untyped ones."""


@dataclass(frozen=True, slots=True)
class Conversion:
    function: str | None = None
    """What to apply to the value: `data` or a constructor function."""
    to_each: bool = False
    checks: bool = False
    """Whether the result may still fail to match the declared type."""

    def applied(self, code: str) -> str:
        if self.function is None:
            return code
        if self.to_each:
            return f"{parenthesized(code, Precedence.SIMPLE_MAP)} ! {self.function}(.)"
        return f"{self.function}({parenthesized(code, Precedence.SINGLE)})"


def conversion(
    found: Type, declared: Type, context: StaticContext, setting: Setting
) -> Conversion | None:
    """None if no plain code does just what the call did."""
    wanted = items(declared)
    if any(isinstance(each, Function) and each.parameters is not None for each in wanted):
        return None
    is_atomic = bool(wanted) and all(isinstance(each, Atomic) for each in wanted)
    if not is_atomic or is_subtype(found, star(prime(declared))):
        return Conversion(checks=not is_subtype(found, declared))
    values = atomize(found, context.schema_aware)
    checks = not (declared.low <= values.type.low and values.type.high <= declared.high)
    if prime(declared) is ANY_ATOMIC or is_subtype(values.type, star(prime(declared))):
        is_bare = context.default_function_namespace == FN
        data = "data" if is_bare else show_name(QName(FN, "data"), setting.prefixes)
        return Conversion(data, checks=checks)
    target = wanted[0].type if len(wanted) == 1 and isinstance(wanted[0], Atomic) else None
    if not (target and target.name) or target in (xs.QNAME, xs.NOTATION):
        return None
    castable = _CASTS_LIKE_A_CALL.get(target, UNTYPED_ATOMIC)
    if values.risk is not Risk.NONE or not is_subtype(values.type, star(castable)):
        return None
    return Conversion(show_name(target.name, setting.prefixes), values.type.high > 1, checks)
