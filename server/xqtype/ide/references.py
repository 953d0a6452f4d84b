"""Every place where a name stands for the same thing."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from xqtype.core import nodes
from xqtype.core.declarations import FunctionDeclaration, LoweredUnit, Symbol
from xqtype.core.directives import VariableDirective, read_directives
from xqtype.core.lowering.names import Resolver
from xqtype.core.nodes import Variable
from xqtype.ide.cursor import Cursor, shifted, units_in
from xqtype.ide.index import Index
from xqtype.ide.namespaces import prefix_span, prefix_uses, xmlns_attributes
from xqtype.ide.targets import (
    LocalTarget,
    PrefixTarget,
    SymbolTarget,
    Target,
    declared_name,
    expressions,
    global_names,
    local_names,
    named_at,
    resolve,
)
from xqtype.ide.xqdoc import xqdoc_comment
from xqtype.syntax.tree import Node, Span
from xqtype.syntax.unit import Unit
from xqtype.types.names import FN, QName
from xqtype.workspace.module import Module

_FUNCTION_LOOKUP = QName(FN, "function-lookup")


@dataclass(frozen=True, slots=True)
class Occurrence:
    module: Module
    span: Span
    """The whole name, at offsets in the module."""
    is_declaration: bool = False


def references(module: Module, offset: int, index: Index | None = None) -> list[Occurrence]:
    """Without an index, only those in this module."""
    cursor = Cursor.at(module, offset)
    named = named_at(cursor)
    return occurrences(cursor, named.target, index) if named else []


def occurrences(cursor: Cursor, target: Target, index: Index | None) -> list[Occurrence]:
    match target:
        case LocalTarget(variable):
            found = [*_of_local(cursor, variable), *_as_keyword(cursor, variable, index)]
        case SymbolTarget():
            found = [
                each
                for module in readers(cursor, target, index)
                for each in in_module(module, target)
            ]
        case PrefixTarget():
            found = list(_of_prefix(cursor, target))
    return sorted(set(found), key=lambda each: (each.module.path, each.span))


def readers(cursor: Cursor, target: SymbolTarget, index: Index | None) -> list[Module]:
    """The modules that may refer to a function or variable."""
    if index is None or (target.owner and target.owner.header.target_namespace is None):
        return [cursor.module]
    name = target.symbol[0]
    mentioning = index.modules_mentioning(name.local, name.uri)
    return list(dict.fromkeys([cursor.module, target.owner or cursor.module, *mentioning]))


def in_module(module: Module, target: SymbolTarget) -> Iterator[Occurrence]:
    name = target.symbol[0]
    for unit, start in units_in(module):
        if name.local not in unit.text:
            continue
        lowered = module.lowered(unit)
        declared = declared_name(lowered)
        for span, symbol in (*global_names(lowered), *_looked_up(unit, lowered)):
            if symbol[0] == name and resolve(module, symbol) == target:
                yield Occurrence(module, shifted(span, start), span == declared)
        if lowered.symbol == (name, None) == target.symbol and target.owner is module:
            yield from (Occurrence(module, shifted(s, start)) for s in _assumed(module, unit, name))


def _looked_up(unit: Unit, lowered: LoweredUnit) -> Iterator[tuple[Span, Symbol]]:
    """The name within the string of `function-lookup(xs:QName("p:f"), 1)`."""
    for expr in expressions(lowered) if _FUNCTION_LOOKUP.local in unit.text else ():
        match expr:
            case nodes.Call(
                name=name,
                arguments=[
                    nodes.Call(literal_name=QName() as wanted, arguments=[nodes.Literal(span)]),
                    nodes.Literal(value=int(arity)),
                ],
            ) if name == _FUNCTION_LOOKUP and unit.text.endswith(wanted.local, 0, span.end - 1):
                yield Span(span.start + 1, span.end - 1), (wanted, arity)


def _of_local(cursor: Cursor, variable: Variable) -> Iterator[Occurrence]:
    module, unit = cursor.module, cursor.unit
    spans = [span for span, each in local_names(unit, module.lowered(unit)) if each is variable]
    if _is_parameter(cursor, variable):
        spans += [*_assumed(module, unit, variable.name), *_documented(unit, variable)]
    return (Occurrence(module, cursor.placed(span), span == variable.span) for span in spans)


def _is_parameter(cursor: Cursor, variable: Variable) -> bool:
    declaration = cursor.module.lowered(cursor.unit).declaration
    return isinstance(declaration, FunctionDeclaration) and variable in declaration.parameters


def _assumed(module: Module, unit: Unit, name: QName) -> Iterator[Span]:
    """The name in a `$name as TYPE` directive."""
    expand = Resolver(module.context).expand
    for each in read_directives(unit)[0]:
        if isinstance(each, VariableDirective) and expand(each.name.value, "") == name:
            yield Span(each.name.span.start - len("$"), each.name.span.end)


def _documented(unit: Unit, parameter: Variable) -> Iterator[Span]:
    """The name after `@param`."""
    if comment := xqdoc_comment(unit):
        written = re.escape(unit.text[parameter.span.start + 1 : parameter.span.end])
        tags = re.compile(rf"@param\s+(\$?{written})(?![\w.-])")
        yield from (Span(*t.span(1)) for t in tags.finditer(unit.text, comment.start, comment.end))


def _as_keyword(cursor: Cursor, variable: Variable, index: Index | None) -> Iterator[Occurrence]:
    """A parameter's name in the calls that say `name := value`."""
    symbol = cursor.module.lowered(cursor.unit).symbol
    if symbol is None or not _is_parameter(cursor, variable):
        return
    function = resolve(cursor.module, symbol)
    keyword = re.compile(rf"(?<![$\w.-]){re.escape(variable.name.local)}\s*:=")
    for module in readers(cursor, function, index):
        for call in in_module(module, function) if keyword.search(module.text) else ():
            at = Cursor.at(module, call.span.start)
            *_, holder = [each for each in at.path() if isinstance(each, Node)]
            for arguments in holder.nodes("argument_list"):
                names = [each.tokens()[0] for each in arguments.nodes("keyword_argument")]
                fitting = [n for n in names if Resolver(module.context).resolve(n) == variable.name]
                yield from (Occurrence(module, at.placed(each)) for each in fitting)


def _of_prefix(cursor: Cursor, target: PrefixTarget) -> Iterator[Occurrence]:
    module, prefix = cursor.module, target.prefix
    if target.element:
        binding = prefix_span(xmlns_attributes([target.element])[prefix].children[0])
        for span, _ in prefix_uses(target.element, cursor.unit.text, prefix):
            yield Occurrence(module, cursor.placed(span), span == binding)
        return
    for site in [each.site for each in module.header.bindings if each.prefix == prefix]:
        yield Occurrence(module, shifted(site.span, module.start_of(site.unit)), True)
    in_notation = re.compile(rf"(?<![\w.-]){re.escape(prefix)}(?=:[\w*])")
    for unit, start in units_in(module):
        if f"{prefix}:" in unit.text:
            spans = [span for span, _ in prefix_uses(unit.tree, unit.text, prefix)]
            for directive in read_directives(unit)[0]:
                spans += [Span(*m.span()) for m in in_notation.finditer(unit.text, *directive.span)]
            yield from (Occurrence(module, shifted(span, start)) for span in spans)
