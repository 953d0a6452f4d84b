"""The header of a module: all that its static context depends on, read without I/O."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from xqtype.core.dialects import DIALECTS
from xqtype.core.directives import (
    ContextDirective,
    ModuleDirective,
    SchemaDirective,
    TypeDirective,
    read_directives,
)
from xqtype.syntax.literals import string_value
from xqtype.syntax.tree import Node, Span, Token
from xqtype.syntax.unit import Unit
from xqtype.types.names import FN, XML, XMLNS

HEADER_KINDS = frozenset(
    [
        "version_decl",
        "module_decl",
        "boundary_space_decl",
        "default_collation_decl",
        "base_uri_decl",
        "construction_decl",
        "ordering_mode_decl",
        "empty_order_decl",
        "copy_namespaces_decl",
        "revalidation_decl",
        "decimal_format_decl",
        "default_namespace_decl",
        "namespace_decl",
        "schema_import",
        "module_import",
        "option_decl",
    ]
)


@dataclass(frozen=True, slots=True)
class Site:
    """A span within a unit."""

    unit: Unit
    span: Span


@dataclass(frozen=True, slots=True)
class Binding:
    """A prefix that a module declaration, a namespace declaration or an import binds."""

    prefix: str
    uri: str
    site: Site = field(compare=False)
    """The prefix. The kind of its unit's tree says which of the three binds it."""


@dataclass(frozen=True, slots=True)
class Location:
    """A URI after `at`."""

    uri: str
    site: Site = field(compare=False)


@dataclass(frozen=True, slots=True)
class Import:
    uri: str
    prefix: str | None
    locations: tuple[Location, ...]
    site: Site = field(compare=False)
    """The namespace's string literal."""


@dataclass(slots=True)
class Header:
    """Only `read_header` changes one."""

    dialect: str = "w3c"
    units: list[Unit] = field(default_factory=list)
    """The units whose kind is among `HEADER_KINDS`."""
    version: str | None = None
    target_namespace: str | None = None
    bindings: list[Binding] = field(default_factory=list)
    default_element_namespace: str = ""
    default_function_namespace: str = FN
    module_imports: list[Import] = field(default_factory=list)
    schema_imports: list[Import] = field(default_factory=list)
    base_uri: str | None = None
    preserves_boundary_space: bool = False
    strips_types: bool = False
    unordered: bool = False
    schema_directives: list[tuple[Unit, SchemaDirective]] = field(default_factory=list)
    type_directives: list[tuple[Unit, TypeDirective]] = field(default_factory=list)
    context_directives: list[tuple[Unit, ContextDirective]] = field(default_factory=list)
    sets_function_namespace: bool = False
    unprefixed_functions: set[tuple[str, int]] = field(default_factory=set)
    """The name and arity of each function that is declared without a prefix."""
    type_declarations: list[Unit] = field(default_factory=list)
    """BaseX's `declare type` and `declare record`."""
    allows_mapping: bool = True
    """Whether MarkLogic's function mapping is left on."""
    has_legacy_prolog: bool = False
    """Whether what could not be parsed looks like a declaration in MarkLogic's 0.9-ml."""
    statement_ends: list[int] = field(default_factory=list)
    """How many of `units` come before each `;` that ends a MarkLogic statement."""

    @property
    def key(self) -> Hashable:
        """Equal for two headers that give the same static context, wherever their parts stand."""
        directives = (*self.schema_directives, *self.type_directives, *self.context_directives)
        return (
            (self.dialect, self.version, self.target_namespace, self.base_uri),
            (self.default_element_namespace, self.default_function_namespace),
            (self.preserves_boundary_space, self.strips_types, self.unordered),
            (tuple(self.bindings), tuple(self.module_imports), tuple(self.schema_imports)),
            tuple(directive for _, directive in directives),
            (self.sets_function_namespace, frozenset(self.unprefixed_functions)),
            (self.allows_mapping, tuple(self.statement_ends)),
            tuple(unit.text for unit in self.type_declarations),
        )

    def statements(self) -> "list[Header]":
        """The header of each statement. All but MarkLogic's scripts have just one."""
        if not self.statement_ends:
            return [self]
        bounds = pairwise([0, *self.statement_ends, len(self.units)])
        return [read_header(self.units[start:end], self.dialect) for start, end in bounds]

    def namespaces(self) -> dict[str, str]:
        """The predeclared prefixes, as the header's own bindings leave them."""
        namespaces = dict(DIALECTS[self.dialect].namespaces)
        for binding in self.bindings:
            if binding.prefix not in ("xml", "xmlns"):
                namespaces[binding.prefix] = binding.uri
        return {prefix: uri for prefix, uri in namespaces.items() if uri}


def shapes_header(unit: Unit) -> bool:
    """Whether `read_header` takes anything from this unit."""
    return (
        unit.tree.kind in HEADER_KINDS
        or unit.tree.kind in _TYPE_KINDS
        or ends_statement(unit)
        or _is_legacy(unit)
        or _unprefixed_name(unit.tree) is not None
        or any(isinstance(directive, ModuleDirective) for directive in read_directives(unit)[0])
    )


def ends_statement(unit: Unit) -> bool:
    return unit.tree.kind == "query_body" and unit.tree.has("statement_end")


def read_header(units: Iterable[Unit], dialect: str = "w3c") -> Header:
    """Read a module's units, or just those that shape its header. `checks` judges the result."""
    header = Header(dialect)
    for unit in units:
        header.has_legacy_prolog |= _is_legacy(unit)
        if unit.tree.kind in HEADER_KINDS:
            header.units.append(unit)
            _read_declaration(header, unit)
        else:
            _read_definition(header, unit)
        for directive in read_directives(unit)[0]:
            match directive:
                case SchemaDirective():
                    header.schema_directives.append((unit, directive))
                case TypeDirective():
                    header.type_directives.append((unit, directive))
                case ContextDirective():
                    header.context_directives.append((unit, directive))
    return header


def uri_value(literal: Token) -> str:
    """The URI that a string literal stands for."""
    return collapse(string_value(literal.text))


def collapse(text: str) -> str:
    """Whitespace normalised as for xs:anyURI."""
    return " ".join(filter(None, text.translate(_SPACES).split(" ")))


def is_reserved_binding(prefix: str, uri: str) -> bool:
    """Whether a binding touches what belongs to `xml` or `xmlns`."""
    return prefix in ("xml", "xmlns") or uri in (XML, XMLNS)


RESERVED_MESSAGE = "The prefixes `xml` and `xmlns` and their namespaces cannot be bound anew."

_SPACES = str.maketrans("\t\r\n", "   ")
_TYPE_KINDS = ("type_decl", "record_decl")
_LEGACY_DECLARATION = re.compile(
    r"""^(?:define (?:function|variable) |module ["']|default \w+ namespace ?=)""", re.MULTILINE
)


def _is_legacy(unit: Unit) -> bool:
    return bool(unit.errors and _LEGACY_DECLARATION.search(unit.text))


def _unprefixed_name(tree: Node) -> str | None:
    """None until the `(` is typed, since each new name has the whole module lowered again."""
    token = tree.token("NCNAME") if tree.kind in ("function_decl", "record_decl") else None
    opener = (tree.node("param_list") or tree).token("(") if token else None
    return token.text if token and not (opener and opener.missing) else None


def _read_definition(header: Header, unit: Unit) -> None:
    tree = unit.tree
    if tree.kind in _TYPE_KINDS:
        header.type_declarations.append(unit)
    elif ends_statement(unit):
        header.statement_ends.append(len(header.units))
    if header.dialect in ("basex", "marklogic") and (name := _unprefixed_name(tree)):
        parameters = (tree.node("param_list") or tree).nodes("param", "record_field")
        required = [each for each in parameters if not each.has("default_value", "?")]
        arities = range(len(required), len(parameters) + 1)
        header.unprefixed_functions.update((name, arity) for arity in arities)


def _read_declaration(header: Header, unit: Unit) -> None:
    tree = unit.tree
    match tree.kind:
        case "boundary_space_decl":
            header.preserves_boundary_space = tree.has("preserve")
        case "construction_decl":
            header.strips_types = tree.has("strip")
        case "ordering_mode_decl":
            header.unordered = tree.has("unordered")
        case _ if literal := tree.token("STRING"):
            _read_uri_declaration(header, unit, literal)


def _read_uri_declaration(header: Header, unit: Unit, literal: Token) -> None:
    tree = unit.tree
    # A half-typed declaration still binds its prefix, so that its uses stay quiet.
    uri = "urn:missing" if literal.missing else uri_value(literal)
    prefix = tree.token("NCNAME")
    if prefix and not prefix.missing and tree.kind not in ("option_decl", "decimal_format_decl"):
        header.bindings.append(Binding(prefix.text, uri, _site(unit, prefix)))
    match tree.kind:
        case "version_decl" if tree.has("version") and not literal.missing:
            header.version = string_value(literal.text)
        case "module_decl":
            header.target_namespace = uri
        case "base_uri_decl":
            header.base_uri = uri
        case "default_namespace_decl" if tree.has("function"):
            header.default_function_namespace = uri
            header.sets_function_namespace = True
        case "option_decl" if tree.name and tree.name.text == "xdmp:mapping":
            header.allows_mapping = uri != "false"
        case "default_namespace_decl":
            header.default_element_namespace = uri
        case "module_import":
            header.module_imports.append(_import(unit, uri, literal))
        case "schema_import":
            header.schema_imports.append(_import(unit, uri, literal))
            if tree.has("default"):
                header.default_element_namespace = uri


def _import(unit: Unit, uri: str, literal: Token) -> Import:
    prefix = unit.tree.token("NCNAME")
    hints = [hint for each in unit.tree.nodes("locations") for hint in each.tokens("STRING")]
    locations = [Location(uri_value(hint), _site(unit, hint)) for hint in hints if not hint.missing]
    return Import(uri, prefix.text if prefix else None, tuple(locations), _site(unit, literal))


def _site(unit: Unit, tree: Node | Token) -> Site:
    return Site(unit, Span(tree.start, tree.end))
