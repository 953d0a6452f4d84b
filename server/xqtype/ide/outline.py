"""What a module declares, read from its syntax alone."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from xqtype.core.directives import TypeDirective, read_directives
from xqtype.ide.cursor import shifted
from xqtype.ide.xqdoc import XqDoc
from xqtype.syntax.module import ParsedModule
from xqtype.syntax.tree import Node, Span, Tree
from xqtype.syntax.unit import Unit


class EntryKind(Enum):
    MODULE = auto()
    IMPORT = auto()
    NAMESPACE = auto()
    OPTION = auto()
    TYPE = auto()
    VARIABLE = auto()
    FUNCTION = auto()
    BODY = auto()


_KINDS = {
    "module_decl": EntryKind.MODULE,
    "module_import": EntryKind.IMPORT,
    "schema_import": EntryKind.IMPORT,
    "namespace_decl": EntryKind.NAMESPACE,
    "option_decl": EntryKind.OPTION,
    "type_decl": EntryKind.TYPE,
    "record_decl": EntryKind.TYPE,
    "variable_decl": EntryKind.VARIABLE,
    "function_decl": EntryKind.FUNCTION,
}


@dataclass(frozen=True, slots=True)
class Entry:
    """Its spans are offsets in the module."""

    kind: EntryKind
    written: str
    """The name, with the `$` of a variable."""
    name_span: Span
    span: Span
    detail: str = ""
    """What follows the name, such as the parameters and the result."""
    arity: int | None = None
    is_private: bool = False
    documentation: XqDoc = field(default_factory=XqDoc)

    @property
    def local(self) -> str:
        return local_part(self.written)

    @property
    def title(self) -> str:
        return self.written if self.arity is None else f"{self.written}#{self.arity}"


def local_part(name: str) -> str:
    return name.removeprefix("$").rpartition("}")[2].rpartition(":")[2]


def outline(parsed: ParsedModule) -> Iterator[Entry]:
    for unit, start in zip(parsed.units, parsed.starts, strict=True):
        for each in read_directives(unit)[0]:
            if isinstance(each, TypeDirective):
                spans = shifted(each.name.span, start), shifted(each.span, start)
                yield Entry(EntryKind.TYPE, each.name.value, *spans, f"= {each.notation.value}")
        if entry := entry_of(unit, start):
            yield entry


def entry_of(unit: Unit, start: int) -> Entry | None:
    """None for a setting, and for a declaration whose name is not written yet."""
    tree = unit.tree
    if tree.kind == "query_body" and tree.end > tree.start:
        span = shifted(tree, start)
        return Entry(EntryKind.BODY, "query body", Span(span.start, span.start), span)
    variable = tree.node("variable")
    name = (variable or tree).name or tree.token("STRING")
    if tree.kind not in _KINDS or name is None or name.missing:
        return None
    parameters = tree.node("param_list")
    return Entry(
        _KINDS[tree.kind],
        f"${name.text}" if variable else name.text,
        shifted(variable or name, start),
        shifted(tree, start),
        _detail(unit, name),
        len(parameters.nodes()) if parameters else None,
        tree.has("private_modifier") or any(map(_is_private, tree.nodes("annotation"))),
        XqDoc.of(unit),
    )


def _detail(unit: Unit, name: Tree) -> str:
    kinds = ("param_list", "type_declaration", "STRING")
    parts = [each for each in unit.tree.children if each.kind in kinds and each is not name]
    return " ".join(unit.text[parts[0].start : parts[-1].end].split()) if parts else ""


def _is_private(annotation: Node) -> bool:
    return annotation.name is not None and local_part(annotation.name.text) == "private"
