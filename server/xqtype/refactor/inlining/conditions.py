"""What the kind and name of a node settle about the tests on it."""

from collections.abc import Iterable
from dataclasses import replace

from xqtype.core import nodes as core
from xqtype.core.nodes import Expr
from xqtype.infer.name_tests import NameQuery, name_query
from xqtype.infer.narrowing import UNKNOWN, Branches, Narrower, subject_of
from xqtype.infer.walk import Focus, Subject
from xqtype.refactor.code import Code
from xqtype.refactor.inlining.scope import Scope
from xqtype.types.axis import Axis
from xqtype.types.names import FN, QName

_NOT = QName(FN, "not")
_OPPOSITES = {"!=": "=", "ne": "eq"}


class Conditions:
    def __init__(self, code: Code) -> None:
        flwors = [each for each in code.expressions if isinstance(each, core.Flwor)]
        self._names = {
            clause.variable: clause.value
            for flwor in flwors
            if not any(isinstance(each, core.GroupBy) for each in flwor.clauses)
            for clause in flwor.clauses
            if isinstance(clause, core.Let)
            and (query := name_query(clause.value))
            and isinstance(query.node, core.Local)
        }
        """The variables that hold the name of another's node."""

    def branches(self, condition: Expr, scope: Scope) -> Branches:
        return Narrower(scope.types.get).truth(self._plain(condition))

    def by_name(self, operand: Expr, names: Iterable[Expr], scope: Scope) -> Branches:
        query = self._query(operand)
        return Narrower(scope.types.get).name_among(query, names) if query else UNKNOWN

    def passes_itself(self, expr: Expr, scope: Scope) -> bool | None:
        """Whether `$x/self::a` or `$x[self::a]` gives `$x` or nothing, if that is certain."""
        if not _tests_itself(expr):
            return None
        return verdict(Narrower(scope.types.get).presence(expr))

    def deciders(self, expr: Expr, scope: Scope) -> Iterable[Subject | None]:
        match expr:
            case core.Typeswitch(operand=operand):
                yield subject_of(operand)
            case core.Switch(operand=operand) if query := self._query(operand):
                yield subject_of(query.node) if query.node else Focus.ITEM
            case core.If(condition=condition):
                yield from self.tested_by(condition, scope)
            case _ if _tests_itself(expr):
                yield from self.tested_by(expr, scope)

    def tested_by(self, condition: Expr, scope: Scope) -> Iterable[Subject]:
        return [subject for facts in self.branches(condition, scope) for subject in facts or ()]

    def _query(self, expr: Expr) -> NameQuery | None:
        return name_query(self._spelt_out(expr))

    def _spelt_out(self, expr: Expr) -> Expr:
        return self._names.get(expr.variable, expr) if isinstance(expr, core.Local) else expr

    def _plain(self, expr: Expr) -> Expr:
        """The same condition, in the forms that narrowing reads."""
        match expr:
            case core.Logical(operands=operands):
                return replace(expr, operands=tuple(map(self._plain, operands)))
            case core.Call(name=name, arguments=[Expr() as operand]) if name == _NOT:
                return replace(expr, arguments=(self._plain(operand),))
            case core.GeneralComparison() | core.ValueComparison():
                plain = replace(expr, left=self._spelt_out(expr.left))
                if plain.operator in _OPPOSITES and _compares_one_name(plain):
                    equal = replace(plain, operator=_OPPOSITES[plain.operator])
                    return core.Call(expr.span, _NOT, expr.span, (equal,))
                return plain
        return expr


def verdict(branches: Branches) -> bool | None:
    if (branches.true is None) == (branches.false is None):
        return None
    return branches.false is None


def _compares_one_name(comparison: core.Binary) -> bool:
    """Whether each side is exactly one string, so that `!=` is the opposite of `=`."""
    left = comparison.left
    is_call = isinstance(left, core.Call) and left.name in ((FN, "name"), (FN, "local-name"))
    return is_call and isinstance(comparison.right, core.Literal)


def _tests_itself(expr: Expr) -> bool:
    match expr:
        case core.Step(axis=Axis.SELF):
            return True
        case core.Path(left=base, right=core.Step(axis=Axis.SELF)) | core.Filter(base=base):
            return subject_of(base) is not None
    return False
