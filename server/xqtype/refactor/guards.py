"""The type errors that a processor may raise while compiling, in code that never runs.

`$x instance of xs:integer and $x + 1 = 2` is correct for any `$x`. Once a rewrite shows that
`$x` is a string, Saxon rejects the whole query, as the specification allows.
"""

from dataclasses import fields, replace
from textwrap import shorten
from typing import Any

from xqtype.core import nodes as core
from xqtype.core.declarations import FunctionDeclaration, QueryBody
from xqtype.core.nodes import Expr
from xqtype.infer.entry import infer_declaration
from xqtype.infer.facts import Mismatch, Risk
from xqtype.infer.program import System
from xqtype.refactor.action import RefusalError
from xqtype.refactor.source import Source
from xqtype.syntax.unit import Unit
from xqtype.types.common import ANYTHING, BOOLEAN
from xqtype.types.model import Type

_HOLDERS = (Expr, core.Clause, core.WindowEdge, core.SwitchCase, core.TypeCase, core.Catch)


def failures_without_guards(source: Source, unit: Unit) -> list[Mismatch]:
    """What is sure to fail, if any condition may go either way and no `try` catches."""
    lowered = source.lowered(unit)
    declaration, code = lowered.declaration, lowered.code
    if declaration is None or code is None:
        return []
    if isinstance(declaration, FunctionDeclaration | QueryBody):
        declaration = replace(declaration, body=_unguarded(code))
    else:
        declaration = replace(declaration, value=_unguarded(code))
    inference = infer_declaration(declaration, source.trusted_program, System.MUXQ)
    return [each for each in inference.mismatches if each.risk is Risk.CERTAIN]


def refusal_for(unit: Unit, failure: Mismatch) -> RefusalError:
    written = shorten(unit.text[failure.span.start : failure.span.end], 60)
    return RefusalError(
        f"`{written}` would be sure to have the wrong type. A processor may report that even "
        "where the code never runs, or where a `try` is around it."
    )


def _unguarded(part: Any) -> Any:
    if type(part) is tuple:
        return tuple(map(_unguarded, part))
    if not isinstance(part, _HOLDERS):
        return part
    inside = {each.name: _unguarded(getattr(part, each.name)) for each in fields(part)}
    return replace(part, **inside | _without_guard(part, inside))


def _without_guard(part: object, inside: dict[str, Any]) -> dict[str, Any]:
    """Processors do heed an `if` or a `typeswitch` on the type of a plain value."""
    match part:
        case core.If(condition=core.InstanceOf(operand=core.Local() | core.Literal())):
            return {}
        case core.Typeswitch(operand=core.Local() | core.Literal()):
            return {}
        case core.If() | core.Where():
            return {"condition": _unknown(inside["condition"])}
        case core.Logical():
            return {"operands": tuple(map(_unknown, inside["operands"]))}
        case core.Filter():
            return {"predicate": _unknown(inside["predicate"])}
        case core.Typeswitch() | core.Switch():
            return {"operand": _unknown(inside["operand"], ANYTHING)}
        case core.Catch():
            return {"codes": ()}
    return {}


def _unknown(expr: Expr, type_: Type = BOOLEAN) -> Expr:
    return core.Opaque(expr.span, type_, (expr,))
