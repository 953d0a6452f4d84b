"""Map and array constructors, and lookups."""

from xqtype.core import nodes as core
from xqtype.infer.facts import Requirement
from xqtype.infer.rules.operators import VALUES
from xqtype.infer.semantics.containers import Key, array_of, array_of_items, get, map_of, values
from xqtype.infer.walk import Walk
from xqtype.types.algebra import map_items
from xqtype.types.common import ANY_ARRAY, ANY_ATOMIC, ANY_MAP, INTEGER
from xqtype.types.model import Array, Item, Type
from xqtype.types.regex import choice, seq, star

_CONTAINERS = star(choice(ANY_MAP, ANY_ARRAY))
_LOOKED_UP = Requirement("the left side of `?`", "maps or arrays")
_ARRAY_KEY = Requirement("the key of a lookup in an array", star(INTEGER))


def literal_key(expr: core.Expr | None) -> Key | None:
    match expr:
        case core.Literal(_, str() | int() as key):
            return key
    return None


def map_constructor(walk: Walk, expr: core.MapConstructor) -> Type:
    return map_of(
        (
            literal_key(key),
            walk.operand(key, "the key of an entry", ANY_ATOMIC),
            walk.type_of(value),
        )
        for key, value in expr.entries
    )


def array_constructor(walk: Walk, expr: core.ArrayConstructor) -> Type:
    members = [walk.type_of(member) for member in expr.members]
    return array_of_items(seq(*members)) if expr.curly else array_of(members)


def lookup(walk: Walk, expr: core.Lookup) -> Type:
    base = walk.require(expr.base, walk.type_of(expr.base), _LOOKED_UP, _CONTAINERS)
    written = expr.key
    if written is None:
        return map_items(base, values)
    keys = walk.operand(written, "the key of a lookup", VALUES)

    def look_in(container: Item) -> Type:
        is_array = isinstance(container, Array)
        usable = walk.converted(written, keys, _ARRAY_KEY, star(INTEGER) if is_array else VALUES)
        return map_items(usable, lambda _: get(container, literal_key(written)))

    return map_items(base, look_in)
