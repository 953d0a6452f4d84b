"""Guesses the step that an author meant, where the one written selects nothing."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from xqtype.checks.findings import Edit, Fix, declare_namespace
from xqtype.checks.prefixes import usual_prefix
from xqtype.checks.subject import Subject
from xqtype.core.nodes import Step
from xqtype.core.spelling import nearest
from xqtype.syntax.tree import Span
from xqtype.types.axes.reach import child_types, nodes_in
from xqtype.types.axes.steps import step_any
from xqtype.types.axis import Axis
from xqtype.types.common import ATTRIBUTE, ELEMENT
from xqtype.types.model import Kind, Node, Type
from xqtype.types.names import NameTest, QName

_LONGEST_DETOUR = 4
_MOST_DETOURS = 3


@dataclass(frozen=True, slots=True)
class Repair:
    text: str
    """What to write in place of the step's axis and test."""
    edits: tuple[Edit, ...]


@dataclass(frozen=True, slots=True)
class Nearby:
    """The names that a step could have had."""

    on_axis: list[QName]
    of_other_kind: list[QName]
    """Attributes where it asks for an element, and children where it asks for an attribute."""


def names_near(step: Step, context: Type) -> Nearby:
    nodes = nodes_in(context)
    if step.axis is Axis.ATTRIBUTE:
        attributes = step_any(nodes, Axis.ATTRIBUTE, ATTRIBUTE)
        return Nearby(_names(nodes_in(attributes)), _names(_children(nodes)))
    elements = nodes_in(step_any(nodes, step.axis, ELEMENT))
    owners = {Axis.CHILD: nodes, Axis.DESCENDANT: [*nodes, *elements]}.get(step.axis, [])
    attributes = step_any(owners, Axis.ATTRIBUTE, ATTRIBUTE)
    return Nearby(_names(elements), _names(nodes_in(attributes)))


def repairs(subject: Subject, step: Step, nearby: Nearby, context: Type | None) -> list[Repair]:
    """The likeliest first. Those that keep the name as it is written beat those that respell it."""
    test = step.test
    if (
        not isinstance(test, Node)
        or test.name.local is None
        or "(" in subject.source(step.test_span)
    ):
        return []
    editor = _StepEditor(subject, step)
    wanted, local = test.name, test.name.local
    found = [editor.rename(each) for each in nearby.on_axis if each.local == local]
    if editor.is_abbreviated:
        found += [editor.switch_kind(each) for each in nearby.of_other_kind if each.local == local]
        if context is not None and step.axis in (Axis.CHILD, Axis.ATTRIBUTE):
            found += map(editor.lead_through, _detours(nodes_in(context), step.axis, wanted))
    return (
        found
        or _respelt(local, nearby.on_axis, editor.rename)
        or _respelt(
            local, nearby.of_other_kind if editor.is_abbreviated else [], editor.switch_kind
        )
    )


def fixes(found: list[Repair]) -> list[Fix]:
    return [Fix(f"Change to `{each.text}`", each.edits, each is found[0]) for each in found]


def _respelt(local: str, names: list[QName], edit: Callable[[QName], Repair]) -> list[Repair]:
    meant = nearest(local, [each.local for each in names])
    return [edit(each) for each in names if each.local == meant]


def _names(nodes: Iterable[Node]) -> list[QName]:
    return list(dict.fromkeys(filter(None, (node.name.name for node in nodes))))


def _children(nodes: Iterable[Node]) -> Iterator[Node]:
    for node in nodes:
        yield from (each for each in child_types(node.at(None)) if each.kind is Kind.ELEMENT)


def _detours(starts: list[Node], axis: Axis, wanted: NameTest) -> list[tuple[QName, ...]]:
    """The shortest runs of child steps after which the step would select something."""
    level: dict[Node, tuple[QName, ...]] = {node.at(None): () for node in starts}
    seen = set(level)
    for _ in range(_LONGEST_DETOUR):
        level = {
            child: (*path, name)
            for node, path in level.items()
            for child in _children([node])
            if child not in seen and (name := child.name.name)
        }
        seen.update(level)
        if paths := [path for node, path in level.items() if _offers(node, axis, wanted)]:
            return list(dict.fromkeys(paths))[:_MOST_DETOURS]
    return []


def _offers(node: Node, axis: Axis, wanted: NameTest) -> bool:
    is_attribute = axis is Axis.ATTRIBUTE
    found = nodes_in(step_any([node], axis, ATTRIBUTE)) if is_attribute else _children([node])
    return any(wanted.covers(name.test) for name in _names(found))


class _StepEditor:
    """Rewrites one step, with a namespace declaration where a name has no prefix yet."""

    def __init__(self, subject: Subject, step: Step) -> None:
        self._context = subject.context
        self._head = Span(step.span.start, step.test_span.end)
        self._axis = subject.source(Span(step.span.start, step.test_span.start))
        self._written = subject.source(self._head)
        self._on_attributes = step.axis is Axis.ATTRIBUTE
        self.is_abbreviated = self._axis.strip() in ("", "@")

    def rename(self, name: QName) -> Repair:
        return self._repair(self._axis, [name], "", not self._on_attributes)

    def switch_kind(self, name: QName) -> Repair:
        return self._repair("" if self._on_attributes else "@", [name], "", self._on_attributes)

    def lead_through(self, path: tuple[QName, ...]) -> Repair:
        return self._repair("", path, f"/{self._written}", True)

    def _repair(self, before: str, names: Iterable[QName], after: str, of_elements: bool) -> Repair:
        declared: dict[str, str] = {}
        text = (
            before + "/".join([self._spell(each, of_elements, declared) for each in names]) + after
        )
        declarations = [declare_namespace(prefix, uri) for uri, prefix in declared.items()]
        return Repair(text, (*declarations, Edit(self._head, text)))

    def _spell(self, name: QName, of_element: bool, declared: dict[str, str]) -> str:
        context = self._context
        if name.uri == (context.default_element_namespace if of_element else ""):
            return name.local
        if not name.uri:
            return f"Q{{}}{name.local}"
        prefix = context.prefixes.by_uri.get(name.uri) or declared.get(name.uri)
        if prefix is None:
            prefix = usual_prefix(name.uri)
            while prefix in context.namespaces or prefix in declared.values():
                prefix += "1"
            declared[name.uri] = prefix
        return f"{prefix}:{name.local}"
