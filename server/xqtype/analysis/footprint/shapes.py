"""A schema reduced to what may stand inside what. Order and counts play no part."""

from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from typing import NamedTuple

from xqtype.types.common import cases_of
from xqtype.types.declarations import Declaration, content_of
from xqtype.types.model import Kind, Node, Type
from xqtype.types.names import ANY_NAME, XML, NameTest
from xqtype.types.regex import items


class Label(NamedTuple):
    """The nodes of one kind whose name passes a test."""

    kind: Kind
    name: NameTest = ANY_NAME

    def meets(self, other: "Label") -> bool:
        (uri, local), (other_uri, other_local) = self.name, other.name
        return (
            (local == other_local or local is None or other_local is None)
            and (uri == other_uri or uri is None or other_uri is None)
            and self.kind is other.kind
        )

    @property
    def may_bind_prefix(self) -> bool:
        """Whether giving a node this name can add a namespace declaration."""
        is_named = self.kind in (Kind.ELEMENT, Kind.ATTRIBUTE)
        return self.kind is Kind.NAMESPACE or (is_named and self.name.uri not in ("", XML))

    def __str__(self) -> str:
        uri, local = self.name
        name = local or (f"Q{{{uri}}}*" if uri else "*")
        if self.kind is Kind.ELEMENT:
            return name
        return f"@{name}" if self.kind is Kind.ATTRIBUTE else f"{self.kind.value}({local or ''})"


Labels = frozenset[Label]

ELEMENT, ATTRIBUTE, TEXT = Label(Kind.ELEMENT), Label(Kind.ATTRIBUTE), Label(Kind.TEXT)
ANY_CHILD = frozenset({ELEMENT, TEXT, Label(Kind.COMMENT), Label(Kind.INSTRUCTION)})
ANY_CONTENT = ANY_CHILD | {ATTRIBUTE}
ANY_NODE = ANY_CONTENT | {Label(Kind.DOCUMENT)}


def any_meet(some: Iterable[Label], others: Collection[Label]) -> bool:
    return any(one.meets(other) for one in some for other in others)


def labels_of(type_: Type) -> Labels:
    """Labels for all the nodes that a type admits."""
    cases = (case for item in items(type_) for case in cases_of(item))
    return frozenset(Label(case.kind, case.name) for case in cases if isinstance(case, Node))


class Rule:
    """A kind of node that a schema allows. Its attributes are not among its children."""

    def __init__(
        self, label: Label, declaration: Declaration | None = None, values: str = ""
    ) -> None:
        self.label = label
        self.declaration = declaration
        self.values = values
        """An attribute's type, as the schema writes it."""
        self.children: set[Rule] = set()
        self.parents: set[Rule] = set()

    def admits(self, label: Label) -> bool:
        if self.declaration and self.declaration.excluded:
            return label.kind is Kind.ELEMENT and self.declaration.admits(label.name)
        return self.label.meets(label)

    @cached_property
    def attributes(self) -> tuple["Rule", ...]:
        if self.declaration is None:
            return (Rule(ATTRIBUTE),) if self.label.kind is Kind.ELEMENT else ()
        notes = self.declaration.definition.attribute_notes
        return tuple(
            Rule(label, values=notes[label.name].values if label.name in notes else "")
            for label in labels_of(self.declaration.attributes)
        )

    @cached_property
    def descendants(self) -> set["Rule"]:
        return rules_below([self])


def rules_below(rules: Iterable[Rule]) -> set[Rule]:
    return _closure(rules, lambda rule: rule.children)


def rules_above(rules: Iterable[Rule]) -> set[Rule]:
    return _closure(rules, lambda rule: rule.parents)


def _closure(start: Iterable[Rule], neighbours: Callable[[Rule], set[Rule]]) -> set[Rule]:
    found: set[Rule] = set()
    pending = list(start)
    while pending:
        new = neighbours(pending.pop()) - found
        found |= new
        pending += new
    return found


def document_rule(documents: Type, checkpoint: Callable[[], None] = lambda: None) -> Rule:
    """The rule for document nodes of this type, from which all the others can be reached.

    Text, comments and instructions are allowed in every element, so no proof rests on them.
    """
    document = Rule(Label(Kind.DOCUMENT))
    markup = {Rule(Label(Kind.COMMENT)), Rule(Label(Kind.INSTRUCTION))}
    leaves = markup | {Rule(TEXT)}
    rules: dict[Node, Rule] = {}
    pending: list[Node] = []

    def rule_of(element: Node) -> Rule:
        if element not in rules:
            declared = element.content if isinstance(element.content, Declaration) else None
            rules[element] = Rule(Label(Kind.ELEMENT, element.name), declared)
            pending.append(element)
        return rules[element]

    def adopt(parent: Rule, nodes: Iterable[Node], others: set[Rule]) -> None:
        parent.children = others | {rule_of(each) for node in nodes for each in _elements_in(node)}
        for child in parent.children:
            child.parents.add(parent)

    adopt(document, [each for each in items(documents) if isinstance(each, Node)], markup)
    while pending:
        checkpoint()
        element = pending.pop()
        adopt(rules[element], [element], leaves)
    return document


def _elements_in(parent: Node) -> list[Node]:
    content = content_of(parent)
    children = content.child_types if isinstance(content, Declaration) else items(content.children)
    return [each for each in children if isinstance(each, Node) and each.kind is Kind.ELEMENT]
