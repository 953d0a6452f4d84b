"""The notation, read. The grammar is `grammars/notation.lark`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache
from typing import TYPE_CHECKING, Any

from xqtype.syntax.resources import grammar_text
from xqtype.types import common, xs
from xqtype.types.algebra import keep_items, map_items
from xqtype.types.attributes import is_attribute
from xqtype.types.declarations import Declaration, Definition
from xqtype.types.hierarchy import SchemaType, Variety
from xqtype.types.model import (
    EMPTY,
    NONE,
    UNBOUNDED,
    Array,
    Atomic,
    Choice,
    Function,
    Item,
    Kind,
    Map,
    Node,
    Type,
)
from xqtype.types.names import ANY_NAME, XML, XS, NameTest, QName
from xqtype.types.regex import choice, items, opt, repeat, seq
from xqtype.types.subtyping import is_subtype

if TYPE_CHECKING:
    from lark import Lark, Token, Tree

    Syntax = Tree[Any]

_MOST_NESTING = 500
_BOUNDS = {"optional": (0, 1), "any_number": (0, UNBOUNDED), "at_least_one": (1, UNBOUNDED)}
_PLAIN_TESTS: dict[str, Type] = {
    "item": common.ITEM,
    "empty-sequence": EMPTY,
    **{kind.value: common.node(kind) for kind in Kind},
}
_WILDCARD_TESTS = {
    "map": common.ANY_MAP,
    "array": common.ANY_ARRAY,
    "function": common.ANY_FUNCTION,
}


class NotationError(Exception):
    def __init__(self, message: str, offset: int, definition: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.offset = offset
        self.definition = definition
        """The name of the `type` definition that the offset counts in."""


@dataclass(frozen=True, slots=True)
class NotationScope:
    """The names that a type may use."""

    namespaces: Mapping[str, str] = field(default_factory=lambda: {"xs": XS, "xml": XML})
    default_element_namespace: str = ""
    aliases: Mapping[str, Type] = field(default_factory=dict)
    schema_types: Mapping[QName, SchemaType] = field(default_factory=dict)
    schema_element: Callable[[QName], Type | None] = lambda _: None
    schema_attribute: Callable[[QName], Type | None] = lambda _: None


def read_type(text: str, scope: NotationScope | None = None) -> Type:
    return _Reader(scope or NotationScope()).type(_parse(text, None))


def define_types(definitions: Mapping[str, str], scope: NotationScope) -> dict[str, Type]:
    """Read `type` directives together, since they may refer to one another."""
    reader = _Reader(
        scope, {name: (text, _parse(text, name)) for name, text in definitions.items()}
    )
    defined = {name: reader.defined(name, 0) for name in definitions}
    # Contents are read last, which surfaces their errors now and not at first use.
    for declaration in reader.declarations:
        _ = declaration.definition
    return defined


@cache
def _parser() -> "Lark":
    from lark import Lark

    return Lark(grammar_text("notation.lark"), parser="lalr", propagate_positions=True)


def _parse(text: str, definition: str | None) -> "Syntax":
    from lark import UnexpectedCharacters, UnexpectedToken

    depth = 0
    for offset, character in enumerate(text):
        depth += (character in "([") - (character in ")]")
        if depth > _MOST_NESTING:
            raise NotationError(f"the type nests past {_MOST_NESTING} levels", offset, definition)
    try:
        return _parser().parse(text)
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise NotationError("the type ends too early", len(text), definition) from None
        found, offset = str(error.token), error.token.start_pos or 0
    except UnexpectedCharacters as error:
        found, offset = error.char, error.pos_in_stream or 0
    raise NotationError(f"`{found}` cannot stand here in a type", offset, definition)


@dataclass(frozen=True, slots=True)
class _Reader:
    scope: NotationScope
    sources: Mapping[str, tuple[str, "Syntax"]] = field(default_factory=dict)
    current: str | None = None
    """The definition that is being read."""
    finished: dict[str, Type | None] = field(default_factory=dict)
    """None marks a definition whose top level is being read."""
    declarations: list[Declaration] = field(default_factory=list)

    def defined(self, name: str, offset: int) -> Type:
        if name not in self.finished:
            self.finished[name] = None
            self.finished[name] = replace(self, current=name).type(self.sources[name][1])
        found = self.finished[name]
        if found is None:
            raise self._error(f"`{name}` may refer to itself only under an element", offset)
        return found

    def type(self, tree: "Syntax") -> Type:
        children: list[Any] = tree.children
        match str(tree.data), children:
            case "choice", options:
                return choice(*map(self.type, options))
            case "sequence", parts:
                return seq(*map(self.type, parts))
            case "repeated", [body, indicator]:
                return repeat(self.type(body), *self._bounds(indicator))
            case "empty", _:
                return EMPTY
            case "named", [name]:
                return self._named(name)
            case "element", [name, content]:
                return self._element(tree, self._name(name, Kind.ELEMENT).test, content)
            case "item_test", [keyword, *arguments]:
                return self._item_test(keyword, arguments)
            case "function_test", ["function", *parameters, result]:
                return Function(tuple(map(self.type, parameters)), self.type(result))
        raise self._error("a type was expected here", _start(tree))

    def _bounds(self, indicator: "Syntax") -> tuple[int, int]:
        if indicator.data in _BOUNDS:
            return _BOUNDS[indicator.data]
        first, last = indicator.children[0], indicator.children[-1]
        least, most = _count(first), UNBOUNDED if last is None else _count(last)
        if most < least:
            raise self._error(f"the count {least} is more than the limit {most}", _start(indicator))
        return least, most

    def _named(self, name: "Token") -> Type:
        if name in self.sources:
            return self.defined(str(name), name.start_pos or 0)
        if name in self.scope.aliases:
            return self.scope.aliases[name]
        if name == "none":
            return NONE
        schema_type = self._schema_type(name)
        if schema_type.variety not in (Variety.ATOMIC, Variety.UNION):
            raise self._error(f"`{name}` is not an atomic type", name.start_pos)
        return common.atomic(schema_type)

    def _schema_type(self, name: "Token") -> SchemaType:
        qname = self._name(name, Kind.ELEMENT)
        found = xs.BY_NAME.get(qname) or self.scope.schema_types.get(qname)
        if found is not None:
            return found
        known = [*self.sources, *self.scope.aliases, *(f"xs:{each.local}" for each in xs.BY_NAME)]
        nearest = get_close_matches(str(name), known, n=1)
        advice = f"Did you mean `{nearest[0]}`?" if nearest else f"An empty element is `{name}[]`."
        raise self._error(f"there is no type `{name}`. {advice}", name.start_pos)

    def _element(self, tree: "Syntax", name: NameTest, content: "Syntax | None") -> Type:
        def inside() -> Type:
            return EMPTY if content is None else self.type(content)

        if self.current is not None and self._refers_to_definition(tree):
            text, whole = self.sources[self.current]
            alias = self.current if tree is whole else text[_start(tree) : tree.meta.end_pos]
            declared = Declaration(name, lambda: Definition(*_split(inside())), alias=alias)
            self.declarations.append(declared)
            return declared.element
        held = inside()
        # A choice that involves attributes goes outside, where it can tie them to children.
        split_up = isinstance(held, Choice) and any(map(is_attribute, items(held)))
        options = held.options if isinstance(held, Choice) and split_up else (held,)
        return choice(*[_element_holding(name, option) for option in options])

    def _refers_to_definition(self, tree: "Syntax") -> bool:
        return any(named.children[0] in self.sources for named in tree.find_data("named"))

    def _item_test(self, keyword: "Token", arguments: list["Syntax"]) -> Type:
        match str(keyword), arguments:
            case word, [] if word in _PLAIN_TESTS:
                return _PLAIN_TESTS[word]
            case word, [only] if word in _WILDCARD_TESTS and only.data == "wildcard":
                return _WILDCARD_TESTS[word]
            case "map", [key, value]:
                return Map(self.type(key), self.type(value), None)
            case "array", [member]:
                return Array(self.type(member), None)
            case "document-node", [root] if is_subtype(self.type(root), common.ELEMENT):
                return common.document_of(self.type(root))
            case "element" | "attribute" | "processing-instruction", [name]:
                return common.node(Kind(keyword), self._name_test(name, Kind(keyword)))
            case "element" | "attribute", [name, annotation]:
                return self._annotated(Kind(keyword), name, annotation)
            case "schema-element" | "schema-attribute", [name]:
                return self._declared(Kind(keyword.removeprefix("schema-")), self._word(name))
        raise self._error(f"this is no valid use of `{keyword}(…)`", keyword.start_pos)

    def _annotated(self, kind: Kind, name: "Syntax", annotation: "Syntax") -> Node:
        marked = annotation.data == "repeated" and annotation.children[1].data == "optional"
        type_ = self._schema_type(self._word(annotation.children[0] if marked else annotation))
        nillable = marked or kind is Kind.ATTRIBUTE
        return common.node(kind, self._name_test(name, kind), type_, nillable)

    def _declared(self, kind: Kind, name: "Token") -> Type:
        find = self.scope.schema_element if kind is Kind.ELEMENT else self.scope.schema_attribute
        found = find(self._name(name, kind))
        if found is None:
            raise self._error(f"no imported schema declares `{name}`", name.start_pos)
        return found

    def _name_test(self, tree: "Syntax", kind: Kind) -> NameTest:
        return ANY_NAME if tree.data == "wildcard" else self._name(self._word(tree), kind).test

    def _word(self, tree: "Syntax") -> "Token":
        if tree.data != "named":
            raise self._error("a name was expected here", _start(tree))
        word: Token = tree.children[0]  # type: ignore[assignment]
        return word

    def _name(self, name: "Token", kind: Kind) -> QName:
        if name.startswith("Q{"):
            uri, _, local = name[2:].partition("}")
            return QName(uri, local)
        prefix, _, local = name.rpartition(":")
        if not prefix:
            default = self.scope.default_element_namespace if kind is Kind.ELEMENT else ""
            return QName(default, local)
        if prefix not in self.scope.namespaces:
            raise self._error(f"the prefix `{prefix}` is not declared", name.start_pos)
        return QName(self.scope.namespaces[prefix], local)

    def _error(self, message: str, offset: int | None) -> NotationError:
        return NotationError(message, offset or 0, self.current)


def _start(tree: "Syntax") -> int:
    return 0 if tree.meta.empty else tree.meta.start_pos


def _count(digits: object) -> int:
    return min(int(str(digits).lstrip("0")[:20] or 0), UNBOUNDED)


def _element_holding(name: NameTest, content: Type) -> Type:
    attributes, children = _split(content)
    return NONE if content is NONE else common.element(name, children, attributes)


def _split(content: Type) -> tuple[Type, Type]:
    """The attributes and the children that stand between an element's brackets."""
    return keep_items(content, is_attribute), map_items(content, _as_child)


def _as_child(item: Item) -> Type:
    if item in (common.NODE, common.ITEM):
        return common.CHILD
    if isinstance(item, Atomic):
        return opt(common.TEXT)
    return EMPTY if is_attribute(item) else item
