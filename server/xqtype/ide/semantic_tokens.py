"""What each name and keyword is. XQuery reserves no word, so only the parser can tell."""

from collections.abc import Iterator
from enum import Flag, StrEnum, auto
from typing import NamedTuple

from xqtype.core.catalog.functions import builtin_signature
from xqtype.core.declarations import LoweredUnit
from xqtype.core.header import HEADER_KINDS
from xqtype.ide.namespaces import prefix_span
from xqtype.ide.outline import local_part
from xqtype.ide.targets import global_names, local_names
from xqtype.syntax.tree import NAME_KINDS, Node, Token, Tree
from xqtype.syntax.unit import Unit
from xqtype.workspace.module import Module


class Role(StrEnum):
    """The values are the names that editors know."""

    NAMESPACE = "namespace"
    TYPE = "type"
    FUNCTION = "function"
    VARIABLE = "variable"
    PARAMETER = "parameter"
    PROPERTY = "property"
    """The name of an element or attribute in a test, or the key in a lookup."""
    DECORATOR = "decorator"
    KEYWORD = "keyword"


class Trait(Flag):
    DECLARATION = auto()
    GLOBAL = auto()
    BUILT_IN = auto()


class Classified(NamedTuple):
    """It counts from the start of its unit, and lies within one line."""

    start: int
    end: int
    role: Role
    traits: Trait


_PLAIN = Trait(0)
_ROLES_BY_HOLDER = {
    **dict.fromkeys(["atomic_type", "single_type", "type_name", "validate_expr"], Role.TYPE),
    **dict.fromkeys(["type_decl", "record_decl"], Role.TYPE),
    **dict.fromkeys(["name_test", "lookup_expr", "unary_lookup", "record_field"], Role.PROPERTY),
    **dict.fromkeys(["schema_element_test", "schema_attribute_test"], Role.PROPERTY),
    **dict.fromkeys(["computed_element", "computed_attribute", "option_decl"], Role.PROPERTY),
    **dict.fromkeys(["function_call", "function_decl", "named_function_ref"], Role.FUNCTION),
    **dict.fromkeys(["arrow_expr", "mapping_arrow_expr"], Role.FUNCTION),
    "keyword_argument": Role.PARAMETER,
    "annotation": Role.DECORATOR,
}
_TAGS = ("TAG_NAME", "ATTRIBUTE_NAME")
"""Editors' own grammars colour these as they do XML."""


def classify(module: Module, unit: Unit) -> list[Classified]:
    """In source order. It depends on nothing but the unit and the module's static context."""
    classifier = _Classifier(module, unit, module.lowered(unit))
    pending: list[tuple[Tree, Node]] = [(unit.tree, unit.tree)]
    found: list[Classified] = []
    while pending:
        tree, holder = pending.pop()
        if isinstance(tree, Token):
            found += classifier.token(tree, holder) if tree.text else ()
        elif tree.kind in ("variable", "var_ref"):
            found += classifier.variable(tree)
        else:
            pending += [(child, tree) for child in reversed(tree.children)]
    return found


class _Classifier:
    def __init__(self, module: Module, unit: Unit, lowered: LoweredUnit) -> None:
        self._context = module.context
        self._locals = {span.start: variable for span, variable in local_names(unit, lowered)}
        self._globals = {span.start: symbol for span, symbol in global_names(lowered)}
        parameters = (each for each in unit.tree.walk() if each.kind == "param")
        self._parameters = {each.start for each in parameters}

    def variable(self, tree: Node) -> Iterator[Classified]:
        dollar, name = tree.tokens()
        variable = self._locals.get(tree.start)
        is_parameter = variable is not None and variable.span.start in self._parameters
        role = Role.PARAMETER if is_parameter else Role.VARIABLE
        traits = Trait.GLOBAL if tree.start in self._globals else _PLAIN
        if tree.kind == "variable" and (variable is None or variable.span.start == tree.start):
            traits |= Trait.DECLARATION
        if name.text:
            is_whole = name.start == dollar.end and name.kind != "URI_QUALIFIED_NAME"
            start = tree.start if is_whole else name.end - len(local_part(name.text))
            yield Classified(start, name.end, role, traits)

    def token(self, token: Token, holder: Node) -> Iterator[Classified]:
        if token.kind == token.text and token.kind.islower():
            is_type = holder.kind.endswith(("_test", "_type"))
            yield Classified(token.start, token.end, Role.TYPE if is_type else Role.KEYWORD, _PLAIN)
        elif token.kind in NAME_KINDS and token.kind not in _TAGS:
            if prefix := prefix_span(token):
                yield Classified(*prefix, Role.NAMESPACE, _PLAIN)
            start = token.end - len(local_part(token.text))
            if role := _ROLES_BY_HOLDER.get(holder.kind):
                yield Classified(start, token.end, role, self._traits(token, holder))
            elif holder.kind in HEADER_KINDS and holder.kind != "decimal_format_decl":
                yield Classified(start, token.end, Role.NAMESPACE, Trait.DECLARATION)

    def _traits(self, token: Token, holder: Node) -> Trait:
        if holder.kind in ("function_decl", "type_decl", "record_decl"):
            return Trait.DECLARATION
        name, arity = self._globals.get(token.start, (None, None))
        is_builtin = name and arity is not None and builtin_signature(name, arity, self._context)
        return Trait.BUILT_IN if is_builtin else _PLAIN
