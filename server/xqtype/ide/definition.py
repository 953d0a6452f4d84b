"""Where a name is declared: in the code, in an imported module or in a schema."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from xqtype.core import nodes
from xqtype.core.directives import read_directives
from xqtype.core.lowering.names import Resolver
from xqtype.ide.cursor import Cursor, Located, shifted
from xqtype.ide.descriptions import attribute_notes, schemas_of
from xqtype.ide.functions import visible_symbols
from xqtype.ide.links import links_in
from xqtype.ide.namespaces import declared_by_constructors
from xqtype.ide.references import occurrences
from xqtype.ide.targets import LocalTarget, PrefixTarget, SymbolTarget, Target, named_at, prefix_at
from xqtype.refactor.edits import covers
from xqtype.syntax.tree import Span, Token
from xqtype.types.axes.reach import nodes_in
from xqtype.types.declarations import Declaration, Note
from xqtype.types.model import Kind, Type
from xqtype.workspace.module import Module

_MOST_DECLARATIONS = 20
_WORD = re.compile(r"[\w.-]+")
_BEFORE_ELEMENT_NAMES = ("element_test", "schema_element_test", "axis_step")


@dataclass(frozen=True, slots=True)
class FileLine:
    """A place in a file that is no module. Lines count from 1."""

    path: Path
    line: int = 1


@dataclass(frozen=True, slots=True)
class Definitions:
    origin: Span
    """What was asked about, at offsets in the module."""
    places: tuple[Located | FileLine, ...]


def definitions(module: Module, offset: int) -> Definitions | None:
    cursor = Cursor.at(module, offset)
    for find in (_of_prefix, _of_name, _of_link, _of_alias, _of_node_test):
        if (found := find(cursor)) and found.places:
            return found
    return None


def _of_prefix(cursor: Cursor) -> Definitions | None:
    """A use leads to the binding, and the binding in an import leads on to the library."""
    named = prefix_at(cursor)
    if named is None or not isinstance(named.target, PrefixTarget):
        return None
    places = _imported(cursor) or _declarations(cursor, named.target)
    return Definitions(cursor.placed(named.span), places)


def _of_name(cursor: Cursor) -> Definitions | None:
    named = named_at(cursor)
    if named is None:
        return None
    return Definitions(cursor.placed(named.span), _declarations(cursor, named.target))


def _declarations(cursor: Cursor, target: Target) -> tuple[Located, ...]:
    module = cursor.module
    match target:
        case LocalTarget(variable):
            return (Located(module, cursor.placed(variable.span)),)
        case SymbolTarget(symbol, None):
            # While the arguments are being typed, their number says little.
            rivals = [each for each in visible_symbols(module) if each[0] == symbol[0] and each[1]]
            found = map(module.locate, sorted(rivals) if symbol[1] is not None else ())
            return tuple(Located(*each) for each in found if each)
        case SymbolTarget(symbol):
            return tuple(Located(*each) for each in [module.locate(symbol)] if each)
    uses = occurrences(cursor, target, None)
    return tuple(Located(module, each.span) for each in uses if each.is_declaration)


def _imported(cursor: Cursor) -> tuple[Located, ...]:
    module = cursor.module
    imports = [each for each in module.header.module_imports if each.site.unit is cursor.unit]
    libraries = [library for each in imports for library in module.imports.get(each, ())]
    return tuple(_head_of(each) for each in libraries if each)


def _head_of(library: Module) -> Located:
    sites = [each.site for each in library.header.bindings]
    own = next((each for each in sites if each.unit.tree.kind == "module_decl"), None)
    return Located(library, shifted(own.span, library.start_of(own.unit)) if own else Span(0, 0))


def _of_link(cursor: Cursor) -> Definitions | None:
    imported, offset = _imported(cursor), cursor.unit_start + cursor.offset
    for link in links_in(cursor.module, cursor.unit, cursor.unit_start):
        if link.span.start - 1 <= offset <= link.span.end:
            libraries = tuple(each for each in imported if each.module.path == link.path)
            return Definitions(link.span, libraries or (FileLine(link.path),))
    token = cursor.path()[-1]
    return Definitions(cursor.placed(token), imported) if isinstance(token, Token) else None


def _of_alias(cursor: Cursor) -> Definitions | None:
    """The name of a type in a directive."""
    module, here = cursor.module, Span(cursor.offset, cursor.offset)
    for directive in [d for d in read_directives(cursor.unit)[0] if covers(d.span, here)]:
        for word in _WORD.finditer(cursor.unit.text, *directive.span):
            if covers(Span(*word.span()), here):
                places = [
                    Located(module, shifted(each.name.span, module.start_of(unit)))
                    for unit, each in module.header.type_directives
                    if each.name.value == word[0]
                ]
                return Definitions(cursor.placed(Span(*word.span())), tuple(places))
    return None


def _of_node_test(cursor: Cursor) -> Definitions | None:
    """A step leads to the declarations of what it selects, or else to all that have its name."""
    *around, token = cursor.path()
    if not isinstance(token, Token) or not around:
        return None
    inference = cursor.module.inference(cursor.unit)
    selected = [
        type_
        for site, type_ in (inference.types.items() if inference else ())
        if type(site) is nodes.Step and covers(Span(site.span.start, site.test_span.end), token)
    ]
    notes = [note for type_ in selected for note in _notes(type_)]
    holder = around[-2] if around[-1].kind == "name_test" else around[-1]
    is_attribute = cursor.unit.text.startswith(("@", "attribute"), holder.start)
    if not notes and holder.kind in _BEFORE_ELEMENT_NAMES and not is_attribute:
        notes = [each.note for each in declarations_named(cursor, token)]
    places = dict.fromkeys(FileLine(note.file, note.line) for note in notes if note.file)
    return Definitions(cursor.placed(token), tuple(places)[:_MOST_DECLARATIONS])


def _notes(selected: Type) -> Iterator[Note]:
    for node in nodes_in(selected):
        if isinstance(node.content, Declaration):
            yield node.content.note
        elif node.kind is Kind.ATTRIBUTE:
            yield from attribute_notes(node)


def declarations_named(cursor: Cursor, token: Token) -> list[Declaration]:
    """All that the module's schemas have for an element name."""
    module = cursor.module
    resolver = Resolver(module.context)
    resolver.inner_namespaces = declared_by_constructors(cursor.unit.tree, token.start)
    name = resolver.resolve(token, resolver.element_namespace)
    return [
        each
        for grammar in schemas_of(module)
        if name
        for each in grammar.declarations_named(name.test)
    ]
