"""Sequence types and kind tests. Where a type cannot be known, a larger one takes its place."""

import re
from collections.abc import Callable, Iterable

from xqtype.core.context import StaticContext
from xqtype.core.declarations import StaticError
from xqtype.core.header import collapse
from xqtype.core.lowering.annotations import read_annotations
from xqtype.core.lowering.names import Resolver, span_of
from xqtype.core.nodes import Declared
from xqtype.core.spelling import did_you_mean, nearest
from xqtype.syntax.characters import NCNAME
from xqtype.syntax.literals import string_value
from xqtype.syntax.tree import Node, Token
from xqtype.types import common, xs
from xqtype.types.hierarchy import SchemaType, Variety
from xqtype.types.model import EMPTY, Array, Function, Kind, Map, Type
from xqtype.types.names import ANY_NAME, FN, XS, NameTest, QName
from xqtype.types.regex import choice, opt, plus, star

SEQUENCE_TYPES = ("sequence_type", "empty_sequence_type")

_OCCURRENCES: dict[str, Callable[[Type], Type]] = {"?": opt, "*": star, "+": plus}
_PLAIN_TESTS: dict[str, Type] = {
    "any_item_test": common.ITEM,
    "any_kind_test": common.NODE,
    "comment_test": common.COMMENT,
    "text_test": common.TEXT,
    "namespace_node_test": common.NAMESPACE,
    "any_map_test": common.ANY_MAP,
    "any_array_test": common.ANY_ARRAY,
}
_LARGER_TYPES: dict[str, Type] = {
    "enum_type": common.STRING,
    "record_type": common.ANY_MAP,
    "loose_map_test": common.ANY_MAP,
    "short_document_test": common.DOCUMENT,
    "json_document_test": common.DOCUMENT,
    "json_test": common.NODE,
    "binary_test": common.NODE,
    "named_kind_test": common.NODE,
}
"""For the engines' tests that no type expresses."""
_KIND_ONLY: dict[str, Type] = {
    "typed_function_test": common.ANY_FUNCTION,
    "typed_map_test": common.ANY_MAP,
    "typed_array_test": common.ANY_ARRAY,
}
"""eXist-db reads what stands within these tests, and holds no value to it."""
_WITHOUT_PARENTHESES = ("item", "node", "element", "attribute", "text", "comment", "document-node")


def declared_in(resolver: Resolver, owner: Node) -> Declared | None:
    """The type after the `as` of a binding or a function, if there is one."""
    declaration = owner.node("type_declaration")
    return declared(resolver, declaration.node_at(-1)) if declaration else None


def declared(resolver: Resolver, tree: Node) -> Declared:
    return Declared(span_of(tree), lower_type(resolver, tree))


def lower_type(resolver: Resolver, tree: Node) -> Type:
    """A sequence type or an item type."""
    if plain := _PLAIN_TESTS.get(tree.kind):
        return plain
    if tree.kind == "sequence_type":
        item = lower_type(resolver, tree.node_at(0))
        occurrence = _OCCURRENCES.get(tree.children[-1].kind)
        return occurrence(item) if occurrence else item
    parts = tree.nodes()
    if tree.kind in _KIND_ONLY and resolver.context.dialect == "exist":
        for part in parts:
            lower_type(resolver, part)
        resolver.approximations += 1
        return _KIND_ONLY[tree.kind]
    match tree.kind:
        case "empty_sequence_type":
            return EMPTY
        case "parenthesized_item_type":
            return lower_type(resolver, parts[0])
        case "atomic_type":
            return named_type(resolver, tree) or _atomic_type(resolver, tree)
        case "choice_type":
            return choice(*[lower_type(resolver, each) for each in parts])
        case "named_parameter_type" | "type_declaration":
            return lower_type(resolver, parts[-1])
        case "typed_map_test":
            return Map(lower_type(resolver, parts[0]), lower_type(resolver, parts[1]), None)
        case "typed_array_test":
            return Array(lower_type(resolver, parts[0]), None)
        case "any_function_test" | "typed_function_test":
            return _function_test(resolver, tree)
        case "document_test" if parts:
            return common.document_of(lower_type(resolver, parts[0]))
        case "document_test":
            return common.DOCUMENT
        case "element_test":
            return _named_test(resolver, tree, Kind.ELEMENT, resolver.element_namespace)
        case "attribute_test":
            return _named_test(resolver, tree, Kind.ATTRIBUTE, "")
        case "schema_element_test" | "schema_attribute_test":
            return _schema_test(resolver, tree)
        case "pi_test":
            return _instruction_test(resolver, tree)
    resolver.approximations += 1
    lower_field_types(resolver, tree)
    return _LARGER_TYPES.get(tree.kind, common.ITEM)


def lower_field_types(resolver: Resolver, record: Node) -> list[Type]:
    fields = [declared_in(resolver, each) for each in record.nodes("record_field")]
    return [each.type if each else common.ANYTHING for each in fields]


def named_type(resolver: Resolver, tree: Node) -> Type | None:
    """What `declare type` or `declare record` gives this name, or a type that holds it."""
    if not resolver.context.type_declarations:
        return None
    # Its spans belong to another unit, which reports what is wrong with it.
    inner = Resolver(resolver.context)
    name = inner.resolve(tree.name, resolver.element_namespace)
    for declaration in resolver.context.type_declarations:
        if name and name == inner.resolve(declaration.name, inner.element_namespace):
            resolver.resolve(tree.name)
            inner.expanding = resolver.expanding | {name}
            if declaration.kind == "record_decl" or name in resolver.expanding:
                resolver.approximations += 1
                return common.ANY_MAP if declaration.kind == "record_decl" else common.ITEM
            type_ = lower_type(inner, declaration.nodes()[-1])
            resolver.approximations += inner.approximations
            return type_
    return None


def _may_be_vendor_type(context: StaticContext, name: QName) -> bool:
    """MarkLogic has types of its own and of the schemas in its database; BaseX imports some."""
    if context.dialect == "marklogic":
        return name.uri not in ("", XS)
    return context.dialect == "basex" and name.uri in (FN, *context.imported_namespaces)


def schema_type(resolver: Resolver, token: Token | None, code: str) -> SchemaType | None:
    """The type that a name stands for. If there is none, that is an error with this code."""
    name = resolver.resolve(token, resolver.element_namespace)
    found = name and resolver.context.schema_types.get(name)
    if token and name and not found and not _may_be_unseen(resolver.context, name):
        meant = _respell(token, name, resolver.context.schema_types) or _likely_type(token.text)
        _report_unknown(resolver, token, code, "type", meant)
    if not found:
        resolver.approximations += 1
    return found


def _may_be_unseen(context: StaticContext, name: QName) -> bool:
    return name.uri in context.unloaded_schemas or _may_be_vendor_type(context, name)


def _likely_type(written: str) -> str | None:
    """What a name without its `xs:` or its parentheses stands for."""
    if QName(XS, written) in xs.BY_NAME:
        return f"xs:{written}"
    return f"{written}()" if written in _WITHOUT_PARENTHESES else None


def _respell(token: Token, name: QName, known: Iterable[QName]) -> str | None:
    local = nearest(name.local, [each.local for each in known if each.uri == name.uri])
    return local and token.text.removesuffix(name.local) + local


def _report_unknown(
    resolver: Resolver, token: Token, code: str, what: str, meant: str | None
) -> None:
    message = f"No {what} `{token.text}` is built in or imported.{did_you_mean(meant)}"
    resolver.errors.append(StaticError(span_of(token), code, message, meant))


def _atomic_type(resolver: Resolver, tree: Node) -> Type:
    errors = len(resolver.errors)
    found = schema_type(resolver, tree.name, "XPST0051")
    if found and _is_generalized_atomic(found):
        return common.atomic(found)
    if found:
        resolver.approximations += 1
        if resolver.context.dialect in ("exist", "marklogic"):
            return common.ANY_ATOMIC if found is xs.ANY_SIMPLE else common.ITEM
        message = "Only an atomic type, or an unrestricted union of such, can be an item type."
        resolver.error(tree, "XPST0051", message)
    is_broken = len(resolver.errors) > errors or tree.start == tree.end
    may_be_vendors = resolver.context.dialect in ("basex", "marklogic")
    return common.ITEM if is_broken or may_be_vendors else common.ANY_ATOMIC


def _is_generalized_atomic(type_: SchemaType) -> bool:
    if type_.variety is Variety.UNION:
        return type_.base is xs.ANY_SIMPLE and all(map(_is_generalized_atomic, type_.members))
    return type_.variety is Variety.ATOMIC


def _function_test(resolver: Resolver, tree: Node) -> Type:
    if read_annotations(resolver, tree):
        resolver.approximations += 1
    returns = declared_in(resolver, tree)
    if returns is None:
        return common.ANY_FUNCTION
    written = tree.nodes(*SEQUENCE_TYPES, "named_parameter_type")
    parameters = [lower_type(resolver, each) for each in written]
    return Function(tuple(parameters), returns.type)


def _named_test(resolver: Resolver, tree: Node, kind: Kind, default_namespace: str) -> Type:
    test, type_name = tree.node("name_test"), tree.node("type_name")
    name = resolver.name_test(test, default_namespace) if test else ANY_NAME
    for union in tree.nodes("name_test_union"):
        names = [resolver.name_test(each, default_namespace) for each in union.nodes()]
        if not type_name:
            return choice(*[common.node(kind, each) for each in names])
        resolver.approximations += 1
    annotation = schema_type(resolver, type_name.name, "XPST0008") if type_name else None
    if annotation is None:
        return common.node(kind, name)
    return common.node(kind, name, annotation, kind is Kind.ATTRIBUTE or tree.has("?"))


def _schema_test(resolver: Resolver, tree: Node) -> Type:
    context, token = resolver.context, tree.name
    of_element = tree.kind == "schema_element_test"
    name = resolver.resolve(token, resolver.element_namespace if of_element else "")
    found = name and (context.schema_element if of_element else context.schema_attribute)(name)
    if found:
        return found
    if token and name and not _may_be_unseen(context, name):
        known = [
            each
            for grammar in context.grammars
            for each in (grammar.global_elements if of_element else grammar.global_attributes)
        ]
        what = "element declaration" if of_element else "attribute declaration"
        _report_unknown(resolver, token, "XPST0008", what, _respell(token, name, known))
    resolver.approximations += 1
    return common.ELEMENT if of_element else common.ATTRIBUTE


def _instruction_test(resolver: Resolver, tree: Node) -> Type:
    token = tree.token("NCNAME", "STRING")
    if token is None:
        return common.INSTRUCTION
    target = collapse(string_value(token.text)) if token.kind == "STRING" else token.text
    if re.fullmatch(NCNAME, target):
        return common.node(Kind.INSTRUCTION, NameTest("", target))
    if not token.missing:
        message = "The target of a processing instruction must be a name without a prefix."
        resolver.error(token, "XPTY0004", message)
    resolver.approximations += 1
    return common.INSTRUCTION
