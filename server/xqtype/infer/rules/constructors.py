"""Node constructors."""

from collections.abc import Iterator, Sequence

from xqtype.core import nodes as core
from xqtype.infer.facts import Requirement
from xqtype.infer.name_tests import constant_name, name_query
from xqtype.infer.narrowing import subject_of
from xqtype.infer.rules.operators import VALUES
from xqtype.infer.semantics.atomization import flatten
from xqtype.infer.semantics.content import after_first_child, attributes_in, children_in, copied
from xqtype.infer.walk import Focus, Walk
from xqtype.types import xs
from xqtype.types.axes.reach import nodes_in
from xqtype.types.common import (
    ANY_ATOMIC,
    CHILD,
    DOCUMENT,
    NODE,
    QNAME,
    STRING,
    TEXT,
    UNTYPED_ATOMIC,
    document,
    element,
    node,
)
from xqtype.types.interning import memoised
from xqtype.types.model import EMPTY, NONE, PARENTLESS, Kind, Node, Type
from xqtype.types.names import ANY_NAME, NameTest
from xqtype.types.regex import choice, opt, plus, repeat, seq, star, union_of
from xqtype.types.subtyping import is_subtype

_TEXTUAL = choice(STRING, UNTYPED_ATOMIC)
_NAME = choice(QNAME, _TEXTUAL)
_CONTENT = star(choice(NODE, ANY_ATOMIC))
_CHILD_CONTENT = star(choice(CHILD, DOCUMENT, ANY_ATOMIC))

_CONTAINERS = (Kind.ELEMENT, Kind.DOCUMENT)
_NAMELESS = {kind: node(kind) for kind in Kind} | {
    Kind.ATTRIBUTE: node(Kind.ATTRIBUTE, ANY_NAME, xs.UNTYPED_ATOMIC)
}

_NO_FUNCTIONS = Requirement("the content of a node", "without maps and functions", "XQTY0105")
_ATTRIBUTES_FIRST = {
    code: Requirement("content that follows a child", "without attributes, which come first", code)
    for code in ("XQTY0024", "XUTY0004", "XUTY0010")
}
_DOCUMENT_CONTENT = Requirement("the content of a document", "without attributes")


def constructor(walk: Walk, expr: core.Constructor) -> Type:
    names = tuple(_names(walk, expr))
    if walk.recorder:
        walk.recorder.built_names.update(names)
    if expr.kind in _CONTAINERS:
        content = content_of_parts(walk, expr.content, expr.kind)
        if content is NONE:
            return NONE
        if expr.kind is Kind.DOCUMENT:
            return document(children_in(content)).at(PARENTLESS)
        return _new_element(content, names)
    values = seq(*[walk.operand(part, "the content of a node", VALUES) for part in expr.content])
    if expr.kind is Kind.TEXT:
        return repeat(TEXT.at(PARENTLESS), min(values.low, 1), min(values.high, 1))
    return _new_leaf(_NAMELESS[expr.kind], names)


@memoised
def _new_leaf(nameless: Node, names: tuple[NameTest, ...]) -> Type:
    return union_of(nameless.named(name).at(PARENTLESS) for name in names)


@memoised
def _new_element(content: Type, names: tuple[NameTest, ...]) -> Type:
    attributes, children = attributes_in(content), children_in(content)
    return union_of(element(name, children, attributes).at(PARENTLESS) for name in names)


def content_of_parts(
    walk: Walk, parts: Sequence[core.Expr], kind: Kind, misplaced: str = "XQTY0024"
) -> Type:
    """The attributes and children that the parts give, in the order written."""
    content: list[Type] = []
    has_child, is_document = False, kind is Kind.DOCUMENT
    for part, found, alone in _typed_parts(walk, parts):
        found = walk.require(part, flatten(found), _NO_FUNCTIONS, _CONTENT)
        if is_document:
            found = walk.require(part, found, _DOCUMENT_CONTENT, _CHILD_CONTENT)
        elif late := found if has_child else after_first_child(found):
            walk.require(part, late, _ATTRIBUTES_FIRST[misplaced], _CHILD_CONTENT)
        content.append(_literal_text(part, alone) or copied(found, walk.context.strips_types))
        has_child = has_child or children_in(content[-1]).low > 0
    return seq(*content)


def _typed_parts(walk: Walk, parts: Sequence[core.Expr]) -> Iterator[tuple[core.Expr, Type, bool]]:
    """Each part, or each item of a comma, with its type and whether no atomic value adjoins it."""
    for part in parts:
        if not isinstance(part, core.Sequence):
            yield part, walk.type_of(part), True
            continue
        types = [walk.type_of(member) for member in part.items]
        walk.note(part, walk.bounded(seq(*types)))
        for at, member in enumerate(part.items):
            beside = types[max(at - 1, 0) : at] + types[at + 1 : at + 2]
            yield member, types[at], all(is_subtype(each, plus(NODE)) for each in beside)


def _literal_text(part: core.Expr, alone: bool) -> Type | None:
    """A type cannot say whether a string is empty, but a literal can."""
    if isinstance(part, core.Literal):
        return TEXT if part.value != "" else EMPTY if alone else None
    if isinstance(part, core.Constructor) and part.kind is Kind.TEXT:
        match part.content:
            case (core.Literal() as literal,):
                return _literal_text(literal, alone=True)
    return None


def _names(walk: Walk, expr: core.Constructor) -> list[NameTest]:
    """The names that the new node may have."""
    if not isinstance(expr.name, core.Expr):
        return [expr.name.test if expr.name and expr.kind is not Kind.NAMESPACE else ANY_NAME]
    if expr.kind is Kind.NAMESPACE:
        walk.operand(expr.name, "the prefix of a namespace", opt(_TEXTUAL))
        return [ANY_NAME]
    computed_name(walk, expr.name, may_be_qname=expr.kind is not Kind.INSTRUCTION)
    if constant := constant_name(expr.name):
        return [constant.test]
    return _copied_names(walk, expr.name, expr.default_namespace) or [ANY_NAME]


def computed_name(walk: Walk, expr: core.Expr, may_be_qname: bool) -> None:
    value = walk.operand(expr, "a computed name", ANY_ATOMIC)
    required = _NAME if may_be_qname else _TEXTUAL
    walk.require(expr, value, Requirement("the name of a node", required), required)


def _copied_names(walk: Walk, expr: core.Expr, default_namespace: str | None) -> list[NameTest]:
    """`element {node-name($n)} {…}` has the name of `$n`."""
    query = name_query(expr)
    subject = query and (Focus.ITEM if query.node is None else subject_of(query.node))
    source = walk.bound.get(subject) if subject else None
    if query is None or source is None or not is_subtype(source, star(NODE)):
        return []

    def copy(name: NameTest) -> NameTest:
        if query.function == "node-name":
            return name
        has_no_prefix = query.function == "local-name" or name.uri == ""
        return NameTest(default_namespace if has_no_prefix else None, name.local)

    return [copy(each.name) for each in nodes_in(source)]
