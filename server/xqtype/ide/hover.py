"""The type of what is under the cursor, in both systems."""

from collections.abc import Sequence
from dataclasses import dataclass

from xqtype.core import nodes
from xqtype.core.declarations import FunctionDeclaration, Symbol, VariableDeclaration
from xqtype.core.nodes import Clause, Expr, Span, Variable
from xqtype.core.walk import descendants
from xqtype.ide.cursor import Cursor, covers
from xqtype.ide.definition import declarations_named
from xqtype.ide.descriptions import LONGEST_TYPE, describe_function, describe_nodes, describe_symbol
from xqtype.ide.functions import signature_of
from xqtype.ide.markup import Block, Code, Prose, Rule, table
from xqtype.ide.xqdoc import XqDoc
from xqtype.infer.facts import Inference
from xqtype.infer.program import System
from xqtype.syntax.tree import NAME_KINDS, Token
from xqtype.syntax.unit import Unit
from xqtype.types.model import Type
from xqtype.types.printing import Prefixes, show
from xqtype.types.regex import union_of
from xqtype.types.subtyping import equivalent
from xqtype.workspace.module import Module

BOTH_SYSTEMS = (System.MUXQ, System.W3C)
SYSTEM_NAMES = {System.MUXQ: "μXQ+", System.W3C: "W3C", System.HYBRID: "hybrid"}

_WIDENED = Prose("Widened: the exact type is too costly to work out, so this one admits more.")

Site = Expr | Variable | Clause


@dataclass(frozen=True, slots=True)
class Hover:
    span: Span
    """What the type belongs to, at offsets in the module."""
    blocks: tuple[Block, ...]


@dataclass(frozen=True, slots=True)
class Typed:
    """A piece of a unit, with its type in each system that was asked for."""

    site: Site | None
    """None for the declaration as a whole."""
    span: Span
    types: dict[System, Type]
    widened: bool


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


def typed_at(module: Module, unit: Unit, span: Span, systems: Sequence[System]) -> Typed | None:
    """The smallest piece of code around a span of a unit that has a type."""
    inferences = {system: found for system in systems if (found := module.inference(unit, system))}
    if len(inferences) < len(systems):
        return None
    widened = any(each.widened for each in inferences.values())
    site = _site_at(span, inferences[systems[0]])
    if site is not None:
        types = {system: i.types[site] for system, i in inferences.items() if site in i.types}
        return Typed(site, _extent(site, inferences[systems[0]]), types, widened)
    declaration = module.lowered(unit).declaration
    if isinstance(declaration, FunctionDeclaration | VariableDeclaration):
        results = {system: each.result for system, each in inferences.items()}
        return Typed(None, declaration.name_span, results, widened)
    return None


def agree(typed: Typed) -> bool:
    first, *others = typed.types.values()
    return all(other is first or equivalent(first, other) for other in others)


def _site_at(span: Span, inference: Inference) -> Site | None:
    around = [site for site in inference.types if covers(site.span, span)]
    around.sort(key=lambda site: site.span.end - site.span.start)
    if not around:
        return None
    # Of expressions with one span, the inner is the author's and the rest come from lowering.
    rivals = [site for site in around if site.span == around[0].span]
    site = min(rivals, key=_depth_below) if len(rivals) > 1 else rivals[0]
    if isinstance(site, Clause) and not isinstance(site, nodes.For):
        return next((each for each in around if isinstance(each, nodes.Flwor)), site)
    return _path_up_to(site, around) if isinstance(site, nodes.Step) else site


def _extent(site: Site, inference: Inference) -> Span:
    """A `for` has the type of the whole iteration, which goes on to the end of its FLWOR."""
    holders = (each for each in inference.types if type(each) is nodes.Flwor)
    ends = (each.span.end for each in holders if isinstance(site, Clause) and site in each.clauses)
    return Span(site.span.start, next(ends, site.span.end))


def _depth_below(site: Site) -> int:
    return sum(1 for _ in descendants(site)) if isinstance(site, Expr) else 0


def _path_up_to(step: nodes.Step, around: list[Site]) -> Site:
    """A step stands for all that its path has selected by then, not for one node's share."""
    paths = (each for each in around if isinstance(each, nodes.Path) and each.right is step)
    return next(paths, step)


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
