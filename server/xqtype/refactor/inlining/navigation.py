"""Recursive navigation: `//name` as the child paths that the schema allows (section 4)."""

from xqtype.core import nodes as core
from xqtype.refactor.action import RefusalError
from xqtype.refactor.conversions import Conversion
from xqtype.refactor.edits import Edit
from xqtype.refactor.inlining.cases import cases_of
from xqtype.refactor.inlining.expansion import TooLargeError
from xqtype.refactor.inlining.instances import Blueprint, Instance, Parameter
from xqtype.refactor.inlining.merging import merge
from xqtype.refactor.inlining.moving import Move
from xqtype.refactor.inlining.placing import edits_for
from xqtype.refactor.inlining.quoting import Quoter
from xqtype.refactor.inlining.scope import has_known_content
from xqtype.refactor.inlining.simplify import let, loop, sequence
from xqtype.refactor.inlining.site import Site
from xqtype.refactor.inlining.terms import (
    NOTHING,
    Hole,
    Invoke,
    Path,
    Ref,
    Split,
    Term,
    Text,
    Var,
)
from xqtype.refactor.precedence import Precedence
from xqtype.syntax.tree import Span
from xqtype.types.algebra import prime
from xqtype.types.axes.reach import child_types, nodes_in, reach
from xqtype.types.axes.steps import step_any
from xqtype.types.axis import Axis
from xqtype.types.common import ELEMENT, node
from xqtype.types.model import Kind, Node, Type
from xqtype.types.refinements import unplaced
from xqtype.types.regex import items, union_of

_PARENT, _CHILD = Var("parent"), Var("child")
_MOST_TYPES = 120


class Navigation:
    """Making one is cheap, and refuses for all that can be told without working out the paths."""

    def __init__(self, site: Site) -> None:
        site.code.require_understood()
        expr = site.expr
        assert isinstance(expr, core.Path)
        step = expr.right
        if not (isinstance(step, core.Step) and step.axis is Axis.DESCENDANT):
            raise RefusalError("Only `//name` has child paths, with no predicate on the position.")
        test = step.test
        if not (
            isinstance(test, Node) and test.name.name and test is node(Kind.ELEMENT, test.name)
        ):
            raise RefusalError("Only `//name` has child paths: the step must name one element.")
        if site.code.syntax_of(step) is None or not site.tree.has("//"):
            raise RefusalError("Only `//name` has child paths.")
        self._site, self._start, self._step, self._test = site, expr.left, step, test
        self.written = f"//{site.code.text_of(step.test_span)}"
        self.basis = site.basis(expr.left, f"what `{self.written}` starts from")
        self._starts = unplaced(prime(site.code.type_of(expr.left)))
        self._require_closed()
        self._blueprint = Blueprint(
            f"{test.name.local}-in", self.written, (Parameter(_PARENT),), index=0
        )
        self._instances: dict[Type, Instance] = {}

    def edits(self) -> list[Edit]:
        """Raises `RefusalError`."""
        site = self._site
        start = site.term(self._start, site.is_in_try)
        below, starts = self._call(self._starts, _PARENT), site.type_of(self._start)
        is_one = starts.low == starts.high == 1
        found = let(_PARENT, start, below) if is_one else loop(_PARENT, start, below, sorts=True)
        try:
            return edits_for(
                site, merge(self._filtered(found)), self.basis, Move({}, site.code.source)
            )
        except TooLargeError:
            raise RefusalError(f"{self.basis} allows too many paths to the element.") from None

    def _require_closed(self) -> None:
        starts = nodes_in(self._starts)
        below = [each for start in starts for each in reach(start).members]
        if len(starts) < len(items(self._starts)):
            raise RefusalError(f"`{self.written}` may start from nodes of an unknown type.")
        for each in (*starts, *below):
            is_tree = each.kind in (Kind.NODE, Kind.DOCUMENT, Kind.ELEMENT)
            is_wildcard = each.kind is Kind.ELEMENT and each.name.name is None
            if is_tree and (is_wildcard or not has_known_content(each)):
                raise RefusalError(f"In {self.basis}, an element of any name can stand on the way.")
        if not any(self._is_wanted(each) for each in below):
            raise RefusalError(f"In {self.basis}, `{self.written}` selects nothing.")

    def _is_wanted(self, item: Node) -> bool:
        return item.kind is Kind.ELEMENT and item.name == self._test.name

    def _call(self, parents: Type, var: Var) -> Term:
        """What lies below a node of one of these types."""
        starts = nodes_in(parents)
        if not any(self._is_wanted(each) for start in starts for each in reach(start).members):
            return NOTHING
        if parents not in self._instances:
            if len(self._instances) > _MOST_TYPES:
                raise RefusalError(f"{self.basis} allows too many paths to the element.")
            instance = self._instances[parents] = Instance(
                self._blueprint, parents, lambda: step_any(starts, Axis.DESCENDANT, self._test)
            )
            instance.body = self._body(starts)
        return Invoke(self._instances[parents], (Ref(var, is_single=True),), (Conversion(),))

    def _body(self, parents: list[Node]) -> Term:
        child = Ref(_CHILD, is_single=True)
        cases = cases_of(union_of(each for parent in parents for each in child_types(parent)))
        results = [
            sequence([child if key is self._test else NOTHING, self._call(found, _CHILD)])
            for key, found in cases
        ]
        # With one case that is sure to give nothing, the children are always listed by name.
        split = Split(child, (*(key for key, _ in cases), ELEMENT), (*results, NOTHING))
        return loop(_CHILD, Path(Ref(_PARENT, is_single=True), ELEMENT), split)

    def _filtered(self, found: Term) -> Term:
        step, code = self._step, self._site.code
        if not step.predicates:
            return found
        predicates = Quoter(code).text(Span(step.test_span.end, step.span.end))
        return Text((Hole(found, Precedence.POSTFIX), predicates), Precedence.POSTFIX)
