"""What a condition tells about variables and the focus, when it holds and when it does not.

This reads only the shape of the condition and the types in force. It types no expression.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xqtype.core import nodes as core
from xqtype.infer.name_tests import NameQuery, name_query, split_by_name
from xqtype.infer.walk import Focus, Subject
from xqtype.types.algebra import non_empty
from xqtype.types.axis import Axis
from xqtype.types.common import NODE
from xqtype.types.matching import failing, matching
from xqtype.types.model import EMPTY, NONE, Type
from xqtype.types.names import FN
from xqtype.types.regex import choice, star
from xqtype.types.subtyping import is_subtype

Facts = Mapping[Subject, Type]


class Branches(NamedTuple):
    """What is known on each side. None is a side that cannot be taken."""

    true: Facts | None
    false: Facts | None

    @property
    def negated(self) -> "Branches":
        return Branches(self.false, self.true)


UNKNOWN = Branches({}, {})


def subject_of(expr: core.Expr) -> Subject | None:
    match expr:
        case core.Local(_, variable):
            return variable
        case core.Global(_, name):
            return name
        case core.ContextItem():
            return Focus.ITEM
    return None


def split(subject: Subject | None, true: Type, false: Type) -> Branches:
    def side(type_: Type) -> Facts | None:
        return None if type_ is NONE else {subject: type_} if subject else {}

    return Branches(side(true), side(false))


def either(one: Facts | None, other: Facts | None) -> Facts | None:
    """What is known where two ways meet."""
    if one is None or other is None:
        return other if one is None else one
    return {key: choice(type_, other[key]) for key, type_ in one.items() if key in other}


@dataclass(frozen=True, slots=True)
class Narrower:
    lookup: Callable[[Subject], Type | None]

    def given(self, facts: Facts) -> "Narrower":
        return Narrower(lambda subject: facts.get(subject) or self.lookup(subject))

    def truth(self, expr: core.Expr) -> Branches:
        """Split on the effective boolean value."""
        match expr:
            case core.Logical(_, "and", operands):
                return self._all(operands, Narrower.truth)
            case core.Logical(_, "or", operands):
                return self._any(operands, Narrower.truth)
            case core.InstanceOf(_, operand, tested) if known := self._known(operand):
                subject, type_ = known
                return split(subject, matching(type_, tested.type), failing(type_, tested.type))
            case core.Call(_, name, _, (core.Expr() as argument,)) if name.uri == FN:
                return self._call(name.local, argument)
            case core.GeneralComparison() | core.ValueComparison():
                return self._comparison(expr)
        present = self.presence(expr)
        # A value that is there can still be false, unless it is a node.
        return present if self._yields_nodes(expr) else Branches(present.true, {})

    def presence(self, expr: core.Expr) -> Branches:
        """Split on whether the value has any item."""
        match expr:
            case core.Step(_, Axis.SELF, test, _, predicates) if focus := self.lookup(Focus.ITEM):
                passes = split(Focus.ITEM, matching(focus, test), failing(focus, test))
                return Branches(passes.true, {}) if predicates else passes
            case core.SetOperation(_, "union", left, right):
                return self._any((left, right), Narrower.presence)
            case core.Path(_, left, right) | core.SimpleMap(_, left, right):
                return self._through_focus(left, lambda inner: inner.presence(right))
            case core.Filter(_, base, predicate) if _is_never_positional(predicate):
                return self._through_focus(base, lambda inner: inner.truth(predicate))
            case core.Filter(_, base):
                return Branches(self.presence(base).true, {})
            case _ if known := self._known(expr):
                subject, type_ = known
                return split(subject, non_empty(type_), NONE if type_.low else EMPTY)
        return UNKNOWN

    def name_among(self, query: NameQuery, candidates: Iterable[core.Expr]) -> Branches:
        """Split on whether a node's name equals one of the candidates."""
        subject = Focus.ITEM if query.node is None else subject_of(query.node)
        type_ = self.lookup(subject) if subject else None
        sides = split_by_name(type_, query, candidates) if type_ and type_.high == 1 else None
        return split(subject, *sides) if sides else UNKNOWN

    def _known(self, expr: core.Expr) -> tuple[Subject, Type] | None:
        subject = subject_of(expr)
        type_ = self.lookup(subject) if subject else None
        return (subject, type_) if subject and type_ else None

    def _call(self, function: str, argument: core.Expr) -> Branches:
        match function:
            case "boolean":
                return self.truth(argument)
            case "not":
                return self.truth(argument).negated
            case "exists":
                return self.presence(argument)
            case "empty":
                return self.presence(argument).negated
        return UNKNOWN

    def _comparison(self, expr: core.Binary) -> Branches:
        for one, other in ((expr.left, expr.right), (expr.right, expr.left)):
            if query := name_query(one):
                candidates = other.items if isinstance(other, core.Sequence) else (other,)
                if expr.operator in ("=", "eq"):
                    return self.name_among(query, candidates)
                if expr.operator in ("!=", "ne") and len(candidates) == 1:
                    # Where there is no name at all, `!=` is false as well.
                    return Branches(self.name_among(query, candidates).false, {})
        return UNKNOWN

    def _all(self, operands: Sequence[core.Expr], test: "_Test") -> Branches:
        so_far: dict[Subject, Type] = {}
        inner = self.given(so_far)
        false: Facts | None = None
        for operand in operands:
            branches = test(inner, operand)
            if branches.false is not None:
                false = either(false, {**so_far, **branches.false})
            if branches.true is None:
                return Branches(None, false)
            so_far.update(branches.true)
        return Branches(so_far, false)

    def _any(self, operands: Sequence[core.Expr], test: "_Test") -> Branches:
        return self._all(operands, lambda inner, operand: test(inner, operand).negated).negated

    def _through_focus(self, base: core.Expr, test: Callable[["Narrower"], Branches]) -> Branches:
        """`$x/self::a` and `$x[self::a]` tell of `$x` what `self::a` tells of the focus."""
        known = self._known(base)
        if known is None or known[1].high != 1:
            return Branches(self.presence(base).true, {})
        subject, type_ = known
        item = non_empty(type_)
        inner = test(self.given({Focus.ITEM: item}))
        true, false = (NONE if side is None else side.get(Focus.ITEM, item) for side in inner)
        return split(subject, true, choice(false, NONE if type_.low else EMPTY))

    def _yields_nodes(self, expr: core.Expr) -> bool:
        match expr:
            case core.Step() | core.SetOperation():
                return True
            case core.Path(_, _, last) | core.SimpleMap(_, _, last) if subject_of(last) is None:
                return self._yields_nodes(last)
            case core.Filter(_, base):
                return self._yields_nodes(base)
        known = self._known(expr)
        return known is not None and is_subtype(known[1], star(NODE))


_Test = Callable[[Narrower, core.Expr], Branches]


def _is_never_positional(predicate: core.Expr) -> bool:
    """Whether the predicate is a truth value. Those that read the position narrow nothing."""
    match predicate:
        case core.Call(_, name):
            return name.uri == FN and name.local in ("not", "exists", "empty", "boolean")
        case core.Step() | core.SetOperation() | core.Logical() | core.InstanceOf():
            return True
    return isinstance(predicate, core.GeneralComparison | core.ValueComparison)
