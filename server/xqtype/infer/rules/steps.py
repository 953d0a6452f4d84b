"""One step from the context node, and the leading `/`."""

from typing import TYPE_CHECKING

from xqtype.core import nodes as core
from xqtype.infer.facts import Requirement, Risk
from xqtype.infer.rules.order import Order, may_nest
from xqtype.infer.rules.predicates import filtered
from xqtype.infer.rules.primaries import context_item
from xqtype.infer.semantics.outcome import Outcome
from xqtype.infer.walk import Walk
from xqtype.types.algebra import reverse
from xqtype.types.axes import chains
from xqtype.types.axes.reach import nodes_in
from xqtype.types.axis import Axis
from xqtype.types.common import DOCUMENT, NODE
from xqtype.types.matching import matching
from xqtype.types.model import EMPTY, NONE, Kind, Node, Type
from xqtype.types.names import QName
from xqtype.types.regex import choice

if TYPE_CHECKING:
    from xqtype.schema.grammar import Grammar

_NESTING_AXES = (
    Axis.DESCENDANT_OR_SELF,
    Axis.ANCESTOR,
    Axis.ANCESTOR_OR_SELF,
    Axis.FOLLOWING,
    Axis.PRECEDING,
)

_FOCUS_IS_NODE = Requirement("the context item of a step", NODE, "XPTY0020")
_ROOT_IS_DOCUMENT = Requirement("the root that `/` starts from", DOCUMENT, "XPDY0050")


def _context_nodes(walk: Walk, expr: core.Expr) -> Type:
    return walk.require(expr, context_item(walk, expr), _FOCUS_IS_NODE, NODE)


def root(walk: Walk, expr: core.Root) -> Type:
    tops = choice(*map(chains.root, nodes_in(_context_nodes(walk, expr))))
    documents = matching(tops, DOCUMENT)
    risk = Risk.CERTAIN if documents is NONE and tops is not NONE else Risk.NONE
    return walk.check(expr, _ROOT_IS_DOCUMENT, Outcome(documents, risk), tops)


def step(walk: Walk, expr: core.Step) -> Type:
    context = _context_nodes(walk, expr)
    found = walk.task.strategy.step(walk.task, nodes_in(context), expr.axis, expr.test)
    if walk.recorder and context is not NONE:
        walk.recorder.focus.add(expr, context)
        walk.recorder.step(expr, selects=found is not EMPTY)
        if name := _undeclared_name(expr, found, walk.task.program.grammar):
            walk.recorder.unknown_names[expr] = name
    walk.orders[expr] = _order(expr.axis, found)
    if not expr.predicates:
        return found
    along_axis = reverse if expr.axis.is_reverse else lambda type_: type_
    found = along_axis(found)
    for predicate in expr.predicates:
        found = filtered(walk, found, predicate)
    return along_axis(found)


def _order(axis: Axis, found: Type) -> Order:
    if axis is Axis.DESCENDANT:
        return Order.SORTED if may_nest(found) else Order.FLAT
    return Order.SORTED if axis in _NESTING_AXES else Order.SIBLINGS


def _undeclared_name(expr: core.Step, found: Type, grammar: "Grammar | None") -> QName | None:
    """The name that the step asks of unknown content, if the schema should know it and does not."""
    test = expr.test
    if grammar is None or not isinstance(test, Node) or (name := test.name.name) is None:
        return None
    if test.kind not in (Kind.ELEMENT, Kind.ATTRIBUTE) or name.uri not in grammar.namespaces:
        return None
    declared = grammar.element_names if test.kind is Kind.ELEMENT else grammar.attribute_names
    if name in declared or grammar.allows_undeclared(name.uri, test.kind):
        return None
    return None if any(map(_is_listed, nodes_in(found))) else name


def _is_listed(node: Node) -> bool:
    """Whether the node comes from content that the query itself built or described."""
    holder = node.place.anchor if node.place else None
    return node.content is not None or (holder is not None and holder.content is not None)
