"""How values of one type fare in a test against another: `instance of` without the values."""

from xqtype.types.algebra import map_items, with_length
from xqtype.types.common import ITEM, cases_of
from xqtype.types.declarations import Declaration
from xqtype.types.interning import memoised
from xqtype.types.model import (
    EMPTY,
    NONE,
    Array,
    Atomic,
    Closure,
    Function,
    Item,
    Kind,
    Map,
    Node,
    Type,
)
from xqtype.types.regex import choice, items, opt, union_of
from xqtype.types.subtyping import as_function, is_subtype


def surely_matches(type_: Type, test: Type) -> bool:
    """Whether every value passes the test.

    A function's type says what it returns, but a test reads the signature that it declares.
    """
    return is_subtype(type_, test) and not _tests_signature(test)


@memoised
def _tests_signature(test: Type) -> bool:
    match test:
        case Function(parameters):
            return parameters is not None
        case Map(_, inner) | Array(inner):
            return _tests_signature(inner)
        case Item():
            return False
    return any(map(_tests_signature, items(test)))


@memoised
def meet(item: Item, test: Type) -> Type:
    """The items of this type that may match one of the test's item types."""
    return union_of(both for each in items(test) if (both := _meet(item, each)))


@memoised
def matching(type_: Type, test: Type) -> Type:
    """A type for the values that pass the test. It is `none` only if no value can."""
    narrowed = map_items(type_, lambda item: meet(item, test))
    return with_length(narrowed, test.low, test.high)


@memoised
def failing(type_: Type, test: Type) -> Type:
    """A type for the values that do not pass the test."""
    if surely_matches(type_, test):
        return NONE
    if type_.high > 1:
        only_empty_fails = surely_matches(with_length(type_, 1, type_.high), test)
        if only_empty_fails:
            return EMPTY
        return type_ if test.low else with_length(type_, 1, type_.high)
    outside = [each for item in items(type_) for each in _not_surely(item, test)]
    return choice(union_of(outside), EMPTY if type_.low == 0 < test.low else NONE)


def _not_surely(item: Item, test: Type) -> tuple[Item, ...]:
    cases = cases_of(item)
    left = tuple(case for case in cases if not surely_matches(case, test))
    return (item,) if left == cases else left


@memoised
def select(type_: Type, test: Type) -> Type:
    """Keep the items that pass a node test, and drop the others (Figure 8)."""

    def one(item: Item) -> Type:
        both = meet(item, test)
        if both is NONE:
            return EMPTY
        return item if is_subtype(item, test) else opt(both)

    return map_items(type_, one)


def _meet(item: Item, test: Item) -> Item | None:
    match item, test:
        case Node(), Node():
            return _meet_nodes(item, test)
        case Atomic(), Atomic():
            if item.type.derives_from(test.type):
                return item
            return test if not item.exact and test.type.derives_from(item.type) else None
        case Map(), Map():
            return _meet_maps(item, test)
        case Array(), Array():
            return _meet_arrays(item, test)
        case Closure(), Map() | Array():
            return None
        case Function(), Map() | Array():
            return test if _meet_functions(item, as_function(test)) else None
        case Function() | Map() | Array(), Function():
            both = _meet_functions(as_function(item), test)
            return both if both is None or isinstance(item, Function) else item
    return test if item is ITEM else item if test is ITEM else None


def _meet_nodes(node: Node, test: Node) -> Node | None:
    if test.kind is Kind.NODE:
        return node
    name = node.name.meet(test.name)
    if node.kind not in (Kind.NODE, test.kind) or name is None:
        return None
    if isinstance(node.content, Declaration) and not node.content.admits(name):
        return None
    annotation = node.annotation
    if not annotation.derives_from(test.annotation):
        if not annotation.overlaps(test.annotation):
            return None
        annotation = test.annotation
    nillable = node.nillable and test.nillable
    if node.content is None and test.content is not None:
        # The place says where nodes of the old content stand, and knows nothing of the new.
        return Node(test.kind, name, annotation, nillable, test.content, None)
    return Node(test.kind, name, annotation, nillable, node.content, node.place)


def _meet_maps(map_: Map, test: Map) -> Map | None:
    if map_.entries is None:
        return Map(_tighter(map_.key, test.key), _tighter(map_.value, test.value), None)
    keys_fit = not map_.entries or matching(map_.key, test.key) is not NONE
    values_fit = all(matching(value, test.value) is not NONE for _, value in map_.entries)
    return map_ if keys_fit and values_fit else None


def _meet_arrays(array: Array, test: Array) -> Array | None:
    if array.members is None:
        return Array(_tighter(array.member, test.member), None)
    return array if all(matching(m, test.member) is not NONE for m in array.members) else None


def _tighter(one: Type, other: Type) -> Type:
    return one if is_subtype(one, other) else other


def _meet_functions(function: Function, test: Function) -> Function | None:
    if function.parameters is None:
        return test
    same_arity = test.parameters is None or len(test.parameters) == len(function.parameters)
    return function if same_arity else None
