"""The type of what is under the cursor, in both systems."""

from collections.abc import Sequence
from dataclasses import dataclass

from xqtype.core import nodes
from xqtype.core.declarations import FunctionDeclaration, Symbol, VariableDeclaration
from xqtype.core.nodes import Variable
from xqtype.ide.cursor import Cursor
from xqtype.ide.definition import declarations_named
from xqtype.ide.descriptions import LONGEST_TYPE, describe_function, describe_nodes, describe_symbol
from xqtype.ide.functions import signature_of
from xqtype.ide.markup import Block, Code, Prose, Rule, table
from xqtype.ide.typed import Site, Typed, agree, typed_at
from xqtype.ide.xqdoc import XqDoc
from xqtype.infer.program import System
from xqtype.syntax.tree import NAME_KINDS, Span, Token
from xqtype.syntax.unit import Unit
from xqtype.types.printing import Prefixes, show
from xqtype.types.regex import union_of
from xqtype.workspace.module import Module

BOTH_SYSTEMS = (System.MUXQ, System.W3C)
SYSTEM_NAMES = {System.MUXQ: "μXQ+", System.W3C: "W3C", System.HYBRID: "hybrid"}

_WIDENED = Prose("Widened: the exact type is too costly to work out, so this one admits more.")


@dataclass(frozen=True, slots=True)
class Hover:
    span: Span
    """What the type belongs to, at offsets in the module."""
    blocks: tuple[Block, ...]


def hover(module: Module, offset: int, systems: Sequence[System] = BOTH_SYSTEMS) -> Hover | None:
    cursor = Cursor.at(module, offset)
    unit, token = cursor.unit, cursor.unit.tree.path_to(cursor.offset)[-1]
    if not isinstance(token, Token) or token.missing:
        return None
    if blocks := _of_header(cursor) or _of_element_test(cursor, token):
        return Hover(cursor.placed(token), tuple(blocks))
    typed = typed_at(module, unit, Span(token.start, token.end), systems)
    if typed is None:
        return None
    prefixes = module.context.prefixes
    blocks = [_types(typed, _label(typed, unit, module), prefixes)]
    blocks += [_WIDENED] if typed.widened else []
    details = (_declared(typed, unit, module), describe_nodes(typed.types[systems[0]], prefixes))
    for topic in filter(None, details):
        blocks += [Rule(), *topic]
    return Hover(cursor.placed(typed.span), tuple(blocks))


def _of_header(cursor: Cursor) -> list[Block]:
    """An import has the comment that its libraries give themselves."""
    module, blocks = cursor.module, list[Block]()
    for wanted in [each for each in module.header.module_imports if each.site.unit is cursor.unit]:
        for library in filter(None, module.imports.get(wanted, ())):
            heads = [each for each in library.header.units if each.tree.kind == "module_decl"]
            described = [block for each in heads for block in XqDoc.of(each).blocks()]
            blocks += [Prose(f"`{wanted.uri}` in {library.path.name}"), *described]
    return blocks


def _of_element_test(cursor: Cursor, token: Token) -> list[Block]:
    """The name in a declared type such as `element(book)` has the schema's declaration."""
    kinds = [each.kind for each in cursor.unit.tree.path_to(token.start)[-4:]]
    if "axis_step" in kinds or not {"element_test", "schema_element_test"}.intersection(kinds):
        return []
    declared = declarations_named(cursor, token) if token.kind in NAME_KINDS else []
    return describe_nodes(
        union_of(each.element for each in declared), cursor.module.context.prefixes
    )


def _label(typed: Typed, unit: Unit, module: Module) -> str | None:
    """The name of a variable, as written."""
    is_global = isinstance(module.lowered(unit).declaration, VariableDeclaration) and not typed.site
    if is_global or isinstance(typed.site, Variable | nodes.Local | nodes.Global):
        written = unit.text[typed.span.start : typed.span.end]
        return written if written.startswith("$") else None
    return None


def _types(typed: Typed, label: str | None, prefixes: Prefixes) -> Code:
    """One line where the systems agree, and one each where they differ."""
    if agree(typed):
        shown = show(next(iter(typed.types.values())), prefixes, LONGEST_TYPE)
        return Code(f"{label} as {shown}" if label else shown)
    rows = table(
        (SYSTEM_NAMES[system], show(type_, prefixes, LONGEST_TYPE))
        for system, type_ in typed.types.items()
    )
    return Code(f"{label}\n{rows.text}") if label else rows


def _declared(typed: Typed, unit: Unit, module: Module) -> list[Block]:
    """The signature and the documentation of the function or global variable that is named."""
    symbol = _symbol(typed.site) if typed.site else module.lowered(unit).symbol
    if symbol is None:
        return _of_parameter(typed.site, unit, module)
    signature = signature_of(module, symbol)
    return describe_function(module, [signature]) if signature else describe_symbol(module, symbol)


def _of_parameter(site: Site | None, unit: Unit, module: Module) -> list[Block]:
    variable = site.variable if isinstance(site, nodes.Local) else site
    match module.lowered(unit).declaration:
        case FunctionDeclaration(parameters=parameters) if isinstance(variable, Variable):
            words = XqDoc.of(unit).parameter(variable.name.local) if variable in parameters else ""
            return [Prose(words)] if words else []
    return []


def _symbol(site: Site) -> Symbol | None:
    match site:
        case nodes.Call(name=name, arguments=arguments):
            return name, len(arguments)
        case nodes.FunctionReference(name=name, arity=arity):
            return name, arity
        case nodes.Global(name=name):
            return name, None
    return None
