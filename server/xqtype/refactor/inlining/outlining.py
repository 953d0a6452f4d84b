"""A function for each element that the author has a branch for.

In a vocabulary such as TEI, nearly every element can hold every other. A function for each type
would then repeat the whole dispatch, so the types share one, and only their branches part.
"""

from typing import TYPE_CHECKING

from xqtype.core.nodes import Expr, Variable
from xqtype.infer.narrowing import Facts
from xqtype.refactor.conversions import Conversion
from xqtype.refactor.inlining.cases import cases_of
from xqtype.refactor.inlining.instances import Blueprint, Instance, Parameter, callees
from xqtype.refactor.inlining.scope import Scope, var_of
from xqtype.refactor.inlining.simplify import noted
from xqtype.refactor.inlining.terms import Invoke, Ref, Term, Var, bare, notes_on
from xqtype.refactor.lexical import Setting
from xqtype.types.model import Node, Type
from xqtype.types.refinements import unplaced

if TYPE_CHECKING:
    from xqtype.refactor.inlining.reader import Reader


def outlined(reader: "Reader", expr: Expr, term: Term, scope: Scope, facts: Facts) -> Term:
    """The branch as a call, if it is about one named element and does more than go on."""
    member, body = reader.member, bare(term)
    named = [
        (var_of(subject), type_)
        for subject, type_ in facts.items()
        if isinstance(subject, Variable) and var_of(subject) in body.free and _has_one_name(type_)
    ]
    tree = member.code.syntax_of(expr)
    is_movable = tree and not Setting.around(member.code, tree).declared and not body.reads_focus
    if not (named and is_movable and callees(body)) or isinstance(body, Invoke):
        return term
    node, type_ = named[0]
    variables = [node, *sorted(body.free - {node}, key=_position)]
    own = {each.var: each for each in reader.parameters}
    parameters = (Parameter(node), *(own.get(each, Parameter(each)) for each in variables[1:]))
    blueprint = Blueprint(member.declaration.signature.name.local, member.name, parameters, 0)
    instance = Instance(blueprint, unplaced(type_), lambda: reader.type_of(expr, scope), body)
    instance.is_outlined = True
    call = Invoke(instance, tuple(map(Ref, variables)), (Conversion(),) * len(variables))
    return noted(notes_on(term), call)


def _has_one_name(type_: Type) -> bool:
    keys = [key for key, _ in cases_of(type_)]
    return len(keys) == 1 and isinstance(keys[0], Node) and keys[0].name.name is not None


def _position(var: Var) -> int:
    return var.origin.span.start if isinstance(var.origin, Variable | Expr) else 0
