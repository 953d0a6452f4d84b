"""The static context of a module: its header, joined with the schemas that it imports."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from xqtype.core.dialects import W3C
from xqtype.core.directives import ContextDirective, Directive, TypeDirective
from xqtype.core.header import Header
from xqtype.types import xs
from xqtype.types.common import ELEMENT
from xqtype.types.hierarchy import SchemaType
from xqtype.types.model import Type
from xqtype.types.names import XS, QName
from xqtype.types.printing import Prefixes
from xqtype.types.reading import NotationError, NotationScope, define_types, read_type

if TYPE_CHECKING:
    from xqtype.schema.grammar import Grammar


def _function_namespace(header: Header) -> str:
    if not header.sets_function_namespace:
        if header.dialect == "basex":
            return ""
        if header.dialect == "marklogic" and header.target_namespace:
            return header.target_namespace
    return header.default_function_namespace


class StaticContext:
    """It holds no position, so it stays valid while `Header.key` and the grammars do."""

    def __init__(self, header: Header, grammars: "Mapping[str, Grammar] | None" = None) -> None:
        """`grammars` has the schema of each `import schema` that could be loaded, by namespace."""
        loaded = grammars or {}
        self.dialect = header.dialect
        self.version = header.version
        self.namespaces: Mapping[str, str] = header.namespaces()
        self.default_element_namespace = header.default_element_namespace
        self.default_function_namespace = header.default_function_namespace
        self.target_namespace = header.target_namespace
        self.base_uri = header.base_uri
        self.preserves_boundary_space = header.preserves_boundary_space
        self.strips_types = header.strips_types
        self.unordered = header.unordered

        is_marklogic = self.dialect == "marklogic"
        self.maps_functions = (
            is_marklogic and header.allows_mapping and self.version not in W3C.versions
        )
        """Whether a function runs once for each item of an argument that should be one item."""
        self.is_script = bool(header.statement_ends)
        """Whether it is several statements, each of which may declare the same names anew."""
        self.variable_namespace = (is_marklogic and self.target_namespace) or ""
        """That of a global variable without a prefix."""
        self.function_namespace = _function_namespace(header)
        """That of a function that is declared without a prefix."""
        self.unprefixed_functions = frozenset(header.unprefixed_functions)
        self.type_declarations = tuple(unit.tree for unit in header.type_declarations)
        self.imported_namespaces = frozenset(each.uri for each in header.module_imports)

        self.schema_aware = bool(header.schema_imports)
        self.grammars = tuple(dict.fromkeys(loaded.values()))
        self.unloaded_schemas = frozenset(
            each.uri for each in header.schema_imports if each.uri not in loaded
        ) - {XS}
        """The namespaces in which any type, element or attribute may be declared."""

        self.directive_errors: dict[Directive, NotationError] = {}
        """What is wrong with the types that `type` and `context` directives give."""
        self.aliases = self._define_aliases([each for _, each in header.type_directives])
        self.context_type = self._read_context([each for _, each in header.context_directives])

    @cached_property
    def prefixes(self) -> Prefixes:
        by_uri = {uri: prefix for prefix, uri in self.namespaces.items()}
        return Prefixes(by_uri, self.default_element_namespace)

    @cached_property
    def schema_types(self) -> Mapping[QName, SchemaType]:
        """The built-in types and the imported ones."""
        imported = {name: type_ for each in self.grammars for name, type_ in each.types.items()}
        return imported | xs.BY_NAME if imported else xs.BY_NAME

    def schema_element(self, name: QName) -> Type | None:
        declaring = (each for each in self.grammars if name in each.global_elements)
        return next((each.schema_element(name) for each in declaring), None)

    def schema_attribute(self, name: QName) -> Type | None:
        declaring = (each for each in self.grammars if name in each.global_attributes)
        return next((each.schema_attribute(name) for each in declaring), None)

    @property
    def notation_scope(self) -> NotationScope:
        """What the names in a directive's type mean."""
        return replace(self._bare_scope, aliases=self.aliases)

    @property
    def _bare_scope(self) -> NotationScope:
        return NotationScope(
            self.namespaces,
            self.default_element_namespace,
            {},
            self.schema_types,
            self.schema_element,
            self.schema_attribute,
        )

    def _define_aliases(self, directives: list[TypeDirective]) -> Mapping[str, Type]:
        """Define the sound ones. A broken one stands for any element, so its uses stay quiet."""
        pending = {each.name.value: each for each in reversed(directives)}
        broken: dict[str, Type] = {}
        while pending:
            texts = {name: each.notation.value for name, each in reversed(pending.items())}
            try:
                return broken | define_types(texts, replace(self._bare_scope, aliases=broken))
            except NotationError as error:
                name = error.definition or next(iter(texts))
                self.directive_errors[pending.pop(name)] = error
                broken[name] = ELEMENT
        return broken

    def _read_context(self, directives: list[ContextDirective]) -> Type | None:
        if not directives:
            return None
        try:
            type_ = read_type(directives[0].notation.value, self.notation_scope)
        except NotationError as error:
            self.directive_errors[directives[0]] = error
            return None
        if type_.low == type_.high == 1:
            return type_
        problem = "The context is exactly one item, so its type cannot be a sequence."
        self.directive_errors[directives[0]] = NotationError(problem, 0, None)
        return None
