"""Guesses a grammar from sample documents, in one streaming pass over each."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from xqtype.schema.form import AttributeRule, ContentRule, ElementRule, Filler, Form, Op
from xqtype.schema.scanning import expanded_name, feed, new_parser
from xqtype.schema.sources import Sources
from xqtype.schema.writer import FormWriter
from xqtype.types.model import UNBOUNDED

_MAX_PATHS = 2000
"""Past this many shapes, an element's parent alone tells it apart, and not its whole path."""


@dataclass(eq=False, slots=True)
class _Shape:
    """What was seen of the elements at one path."""

    name: str
    parent: "_Shape | None" = None
    index: int = 0
    note: int = 0
    count: int = 0
    has_text: bool = False
    attributes: Counter[str] = field(default_factory=Counter)
    children: "dict[str, _Shape]" = field(default_factory=dict)
    having: Counter[str] = field(default_factory=Counter)
    """How many of the elements had a child of each name."""
    repeated: set[str] = field(default_factory=set)
    neighbours: set[tuple[str, str]] = field(default_factory=set)


@dataclass(slots=True)
class _Open:
    shape: _Shape
    seen: set[str] = field(default_factory=set)
    previous: str = ""


def read_samples(paths: Iterable[Path], sources: Sources) -> Form:
    sampler = _Sampler()
    for path in paths:
        sampler.read(path, sources)
    writer = sampler.writer
    writer.elements += [_rule(shape, writer) for shape in sampler.shapes]
    roots = [shape.index for shape in sampler.document.children.values()]
    return writer.finish("samples", roots, sources.warnings)


class _Sampler:
    def __init__(self) -> None:
        self.writer = FormWriter()
        self.document = _Shape("")
        self.shapes: list[_Shape] = []
        self._by_parent: dict[tuple[str, str], _Shape] = {}
        self._open = [_Open(self.document)]

    def read(self, path: Path, sources: Sources) -> None:
        self._file = path
        self._parser = parser = new_parser(namespaces=True)
        parser.buffer_text = True
        parser.StartElementHandler = self._on_start
        parser.EndElementHandler = lambda _: self._open.pop()
        parser.CharacterDataHandler = self._on_text
        parser.SkippedEntityHandler = lambda name, _: self._on_text(name)
        feed(parser, sources.chunks(path), path)

    def _on_start(self, name: str, attributes: dict[str, str]) -> None:
        above = self._open[-1]
        parent = above.shape
        shape = parent.children.get(name) or self._add_child(parent, name)
        if name in above.seen:
            parent.repeated.add(name)
        else:
            above.seen.add(name)
            parent.having[name] += 1
        parent.neighbours.add((above.previous, name))
        above.previous = name
        shape.count += 1
        for attribute in attributes:
            shape.attributes[attribute] += 1
        self._open.append(_Open(shape))

    def _on_text(self, text: str) -> None:
        if text.strip(" \t\r\n"):
            self._open[-1].shape.has_text = True

    def _add_child(self, parent: _Shape, name: str) -> _Shape:
        shape = _recurrence(parent, name)
        if shape is None and len(self.shapes) >= _MAX_PATHS:
            shape = self._by_parent.get((parent.name, name))
        if shape is None:
            note = self.writer.note("", self._file, self._parser.CurrentLineNumber)
            shape = _Shape(name, parent, len(self.shapes), note)
            self.shapes.append(shape)
            self._by_parent.setdefault((parent.name, name), shape)
        parent.children[name] = shape
        return shape


def _recurrence(parent: _Shape, name: str) -> _Shape | None:
    """The shape further up that has this name under a parent of the same name."""
    shape = parent
    while shape.parent:
        if shape.name == name and shape.parent.name == parent.name:
            return shape
        shape = shape.parent
    return None


def _rule(shape: _Shape, writer: FormWriter) -> ElementRule:
    def counted(name: str) -> int:
        least = int(shape.having[name] == shape.count)
        child = writer.particle(Op.ELEMENT, shape.children[name].index)
        return writer.repeat(child, least, UNBOUNDED if name in shape.repeated else 1)

    follows: dict[str, list[str]] = {name: [] for name in shape.children}
    for before, after in sorted(shape.neighbours):
        if before:
            follows[before].append(after)
    model = writer.sequence(writer.interleave(map(counted, run)) for run in _in_order(follows))
    if shape.has_text:
        model = writer.interleave([model, writer.text])
    attributes = {
        AttributeRule(*expanded_name(name), shape.note): count == shape.count
        for name, count in shape.attributes.items()
    }
    content = ContentRule(writer.attribute_list(attributes), model, Filler.WHITESPACE)
    is_root = shape.parent is not None and shape.parent.parent is None
    return ElementRule(
        *expanded_name(shape.name), writer.contents.add(content), shape.note, is_root
    )


def _in_order(follows: Mapping[str, list[str]]) -> list[list[str]]:
    """Names in the order that all samples agree on. Those that they disagree on share a group.

    The groups are the strongly connected components, as Tarjan's algorithm finds them.
    """
    groups: list[list[str]] = []
    stack: list[str] = []
    lowest: dict[str, int] = {}

    def visit(name: str) -> None:
        position = lowest[name] = len(stack)
        stack.append(name)
        for after in follows[name]:
            if after not in lowest:
                visit(after)
            lowest[name] = min(lowest[name], lowest[after])
        if lowest[name] == position:
            groups.append(sorted(stack[position:], key=first_seen.__getitem__))
            lowest.update(dict.fromkeys(stack[position:], len(follows)))
            del stack[position:]

    first_seen = {name: position for position, name in enumerate(follows)}
    for name in reversed(first_seen):
        if name not in lowest:
            visit(name)
    return groups[::-1]
