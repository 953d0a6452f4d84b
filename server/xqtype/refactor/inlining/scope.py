"""The types that are in force at a place in a function, for one instance of it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from xqtype.core import nodes as core
from xqtype.core.nodes import Expr, Variable
from xqtype.infer.entry import walk_under
from xqtype.infer.narrowing import Facts, subject_of
from xqtype.infer.program import Program, System
from xqtype.infer.walk import Focus, Subject
from xqtype.refactor.inlining.terms import Ref, Var
from xqtype.types.algebra import map_items
from xqtype.types.axes.reach import child_types, nodes_in
from xqtype.types.axis import Axis
from xqtype.types.common import ANY_CONTENT, ANYTHING, MISC, TEXT
from xqtype.types.declarations import content_of, origin_of
from xqtype.types.matching import select
from xqtype.types.model import Item, Kind, Node, Type
from xqtype.types.regex import choice, items, seq, star

_FILLERS = star(choice(TEXT, MISC))


def var_of(variable: Variable) -> Var:
    return Var(variable.name.local, variable)


@dataclass(frozen=True, slots=True)
class Scope:
    program: Program
    types: Mapping[Subject, Type]
    focus: Var | None = None
    """The variable that has taken the place of the context item."""

    def given(self, facts: Facts | None) -> "Scope":
        return replace(self, types={**self.types, **facts}) if facts else self

    def refocused(self, item: Type, focus: Var | None = None) -> "Scope":
        return Scope(self.program, {**self.types, Focus.ITEM: item}, focus)

    def ref(self, subject: Subject | None) -> Ref | None:
        """How a term refers to a local variable, or to the context item."""
        if isinstance(subject, Variable):
            return Ref(var_of(subject), self.types.get(subject, ANYTHING).high <= 1)
        return Ref(self.focus, True) if subject is Focus.ITEM and self.focus else None

    def type_of(self, expr: Expr, system: System = System.W3C) -> Type:
        """The W3C rules follow no call, and are exact for a step down from one node."""
        found = walk_under(self.program, self.types, system).type_of(expr)
        return self._with_fillers(expr, found)

    def _with_fillers(self, expr: Expr, found: Type) -> Type:
        """A directive's type has no white space or comments. Keep their cases all the same."""
        last = expr.right if isinstance(expr, core.Path) else expr
        if not (isinstance(last, core.Step) and last.axis is Axis.CHILD):
            return found
        gap = select(_FILLERS, last.test)
        if gap.high == 0 or self.follows_schema(anchor_of(expr)):
            return found
        return seq(gap, map_items(found, lambda child: seq(child, gap)))

    def follows_schema(self, subject: Subject | None) -> bool:
        starts = nodes_in(self.types.get(subject, ANYTHING)) if subject else []
        return all(origin_of(each) for each in starts if each.kind is Kind.ELEMENT)


def anchor_of(expr: Expr) -> Subject | None:
    """What a path starts from."""
    match expr:
        case core.Path(left=first) | core.Filter(base=first) | core.SetOperation(left=first):
            return anchor_of(first)
        case core.Sequence(items=(first, *_)):
            return anchor_of(first)
        case core.Step():
            return Focus.ITEM
    return subject_of(expr)


def has_known_content(item: Item) -> bool:
    if not isinstance(item, Node):
        return False
    if item.kind is Kind.DOCUMENT:
        return any(map(has_known_content, child_types(item)))
    return item.kind is Kind.ELEMENT and content_of(item) is not ANY_CONTENT


def is_unknown(type_: Type) -> bool:
    """Whether the type may hold trees, and tells nothing of what is in any of them."""
    trees = (Kind.NODE, Kind.DOCUMENT, Kind.ELEMENT)
    may_be_trees = any(not isinstance(each, Node) or each.kind in trees for each in items(type_))
    return may_be_trees and not any(map(has_known_content, items(type_)))
