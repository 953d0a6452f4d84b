"""The names that a step can select from the nodes that reach it."""

from collections import defaultdict
from collections.abc import Iterable
from functools import partial

from xqtype.ide.completion.items import MOST_NAMES, Completion, CompletionKind, Group
from xqtype.ide.completion.spelling import NodeNames
from xqtype.ide.descriptions import LONGEST_TYPE, describe_nodes, schemas_of
from xqtype.ide.markup import Block, Code
from xqtype.ide.unfinished import Unfinished
from xqtype.syntax import tree as syntax
from xqtype.types.axes.reach import nodes_in
from xqtype.types.axes.steps import MOST_CHAINS, step_any
from xqtype.types.axis import Axis
from xqtype.types.common import ELEMENT, ITEM, NODE, node
from xqtype.types.declarations import content_of
from xqtype.types.matching import meet
from xqtype.types.model import UNBOUNDED, Choice, Kind, Node, Repeat, Seq, Type
from xqtype.types.names import XSI, QName
from xqtype.types.printing import show
from xqtype.types.regex import items, union_of

Count = tuple[int, int]

_CARDINALITIES = {
    (1, 1): "exactly one",
    (0, 1): "zero or one",
    (0, UNBOUNDED): "zero or more",
    (1, UNBOUNDED): "one or more",
}


class Steps:
    """Steps from one focus. `is_open` says whether it may also allow names that are not known."""

    def __init__(
        self, code: Unfinished, focus: Type | None, is_deep: bool = False, guesses: bool = True
    ) -> None:
        """`is_deep` is for a step after `//`. With `guesses`, unknown nodes follow the schema."""
        self._guesses = guesses
        self._code = code
        self._module = code.module
        self._names = NodeNames(code)
        self._nodes = [each for item in items(focus or ITEM) for each in nodes_in(meet(item, NODE))]
        self._is_deep = is_deep
        self.is_open = False

    def along(self, axis: Axis, mark: str = "") -> Group:
        """The names on an axis, each with a mark before it."""
        kind, selected = axis.principal_kind, self._select(axis)
        by_name: defaultdict[QName, list[Node]] = defaultdict(list)
        for each in nodes_in(selected):
            if name := each.name.name:
                by_name[name].append(each)
            elif each.content is None and not _has_known_holder(each):
                self.is_open = True
        if (
            axis is Axis.ATTRIBUTE and not self._is_deep
        ):  # The step itself forgets each one's count.
            selected = Choice(tuple({content_of(each).attributes for each in self._nodes}))
        counts = _counts(selected)
        names = sorted(by_name, key=lambda name: name.uri == XSI)
        if self.is_open and self._guesses and not names:
            names = self._declared(kind)
        labels = {mark + self._names.spell(each, kind is Kind.ELEMENT): each for each in names}

        def build(label: str) -> Completion:
            name = labels[label]
            detail = _cardinality(counts[name]) if name in counts else "in the schema"
            return self._completion(label, kind, detail, name, by_name.get(name))

        return Group(labels, build, MOST_NAMES)

    def in_schema(self, kind: Kind) -> Group:
        """Every name of a kind that the module's schemas declare."""
        labels = {self._names.spell(n, kind is Kind.ELEMENT): n for n in self._declared(kind)}
        return Group(labels, lambda label: self._completion(label, kind, "", labels[label], None))

    def written_nearby(self, axis: Axis) -> Group:
        """The names in the declaration's other steps: all there is to go by without a schema."""
        wanted, found = axis is Axis.ATTRIBUTE, []
        for tree in self._code.cursor.unit.tree.walk() if not schemas_of(self._module) else ():
            if tree.kind == "axis_step" and isinstance(tree, syntax.Node):
                test = tree.node("name_test")
                name = test.name if test and test.start != self._code.word.start else None
                if name and name.text and tree.has("@") == wanted:
                    found.append(name.text)
        kind = CompletionKind.ATTRIBUTE if wanted else CompletionKind.ELEMENT
        return Group(sorted(set(found)), lambda label: Completion(label, kind, "used nearby"))

    def _select(self, axis: Axis) -> Type:
        test = node(axis.principal_kind)
        if not self._is_deep:
            return step_any(self._nodes, axis, test)
        if axis is Axis.CHILD:
            return step_any(self._nodes, Axis.DESCENDANT, test)
        below = step_any(self._nodes, Axis.DESCENDANT_OR_SELF, ELEMENT)
        holders = nodes_in(below) + (self._nodes if len(self._nodes) <= MOST_CHAINS else [])
        return Repeat(union_of(items(step_any(holders, axis, test))), 0, UNBOUNDED)

    def _declared(self, kind: Kind) -> list[QName]:
        grammars = schemas_of(self._module)
        declared = [
            g.element_names if kind is Kind.ELEMENT else g.attribute_names for g in grammars
        ]
        return sorted(frozenset().union(*declared))

    def _completion(
        self, label: str, kind: Kind, detail: str, name: QName, found: list[Node] | None
    ) -> Completion:
        return Completion(
            label,
            CompletionKind.ELEMENT if kind is Kind.ELEMENT else CompletionKind.ATTRIBUTE,
            detail,
            partial(self._describe, kind, name, found),
            edits=self._names.edits(label.removeprefix("@")),
        )

    def _describe(self, kind: Kind, name: QName, found: list[Node] | None) -> list[Block]:
        grammars, prefixes = schemas_of(self._module), self._module.context.prefixes
        if found is None and kind is Kind.ELEMENT:
            found = [each.element for g in grammars for each in g.declarations_named(name.test)]
        type_ = union_of(found or ())
        described = describe_nodes(type_, prefixes)
        return described or ([Code(show(type_, prefixes, LONGEST_TYPE))] if found else [])


def _has_known_holder(child: Node) -> bool:
    """Whether a node without a name comes from a wildcard, and not from content unknown."""
    holder = child.place.anchor if child.place else None
    return holder is not None and holder.content is not None


def _counts(type_: Type) -> dict[QName, Count]:
    """How often each name occurs, in one pass however many names there are."""
    match type_:
        case Node() if name := type_.name.name:
            return {name: (1, 1)}
        case Repeat(body, least, most):
            return {name: (low * least, high * most) for name, (low, high) in _counts(body).items()}
        case Seq(parts):
            gathered = _gathered(parts).items()
            return {name: (sum(lows), sum(highs)) for name, (lows, highs) in gathered}
        case Choice(options):
            return {
                name: (min(lows) if len(lows) == len(options) else 0, max(highs))
                for name, (lows, highs) in _gathered(options).items()
            }
    return {}


def _gathered(parts: Iterable[Type]) -> dict[QName, tuple[list[int], list[int]]]:
    gathered: defaultdict[QName, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for part in parts:
        for name, (low, high) in _counts(part).items():
            gathered[name][0].append(low)
            gathered[name][1].append(high)
    return gathered


def _cardinality(count: Count) -> str:
    low, high = count[0], min(count[1], UNBOUNDED)
    if (low, high) in _CARDINALITIES:
        return _CARDINALITIES[low, high]
    if high == UNBOUNDED:
        return f"{low} or more"
    return f"exactly {low}" if low == high else f"{low} to {high}"
