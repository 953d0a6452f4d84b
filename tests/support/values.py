"""Asks Saxon what a query returns, and decides whether that value lies in a type."""

from tests.support.saxon import on_each_text
from xqtype.types import xs
from xqtype.types.algebra import derivatives, keep_items
from xqtype.types.declarations import content_of
from xqtype.types.model import AnyItem, Array, Atomic, Function, Kind, Map, Node, Truth
from xqtype.types.names import XS, NameTest, QName
from xqtype.types.regex import items

_ATOMIC_TYPES = "untypedAtomic string anyURI QName boolean integer decimal float double date"
_ATOMIC_CASES = "".join(f'case xs:{name} return "{name}" ' for name in _ATOMIC_TYPES.split())
_NODE_CASES = "".join(
    f'case {kind.value}() return "{kind.value}" ' for kind in Kind if kind is not Kind.NODE
)
_DESCRIBE = f"""
declare function local:describe($value) {{
  array {{
    for $item in $value return typeswitch ($item)
      case node() return map {{
        "kind": typeswitch ($item) {_NODE_CASES} default return error(),
        "uri": namespace-uri($item), "local": local-name($item),
        "attributes": local:describe($item/@*), "children": local:describe($item/node())
      }}
      case xs:anyAtomicType return map {{
        "kind": "atomic", "text": string($item),
        "type": typeswitch ($item) {_ATOMIC_CASES} default return error()
      }}
      case array(*) return map {{
        "kind": "array", "members": array:for-each($item, local:describe#1)
      }}
      case map(*) return map {{
        "kind": "map", "keys": local:describe(map:keys($item)),
        "members": array {{ map:keys($item) ! local:describe($item(.)) }}
      }}
      default return map {{ "kind": "function" }}
  }}
}};
"""


def saxon_values(prolog, body, documents):
    """The query's value on each document, as plain data. None where it raises an error."""
    described = f"try {{ local:describe(parse-xml(.) ! ({body})) }} catch * {{ 0 }}"
    answers = on_each_text(prolog + _DESCRIBE, described, documents)
    return [None if value == 0 else value for value in answers]


def lies_in(value, type_):
    remainders = {type_}
    for item in value:
        moves = [move for each in remainders for move in derivatives(each)]
        fitting = {first for first in dict(moves) if _is_a(item, first)}
        remainders = {rest for first, rest in moves if first in fitting}
    return any(each.low == 0 for each in remainders)


def _is_a(item, type_):
    kind = item["kind"]
    match type_:
        case Truth(value=value):
            return kind == "atomic" and item["text"] == str(value).lower()
        case Atomic(schema_type, exact) if kind == "atomic":
            actual = xs.BY_NAME[QName(XS, item["type"])]
            return actual is schema_type if exact else actual.derives_from(schema_type)
        case Node() if "children" in item:
            known = item.setdefault("verdicts", {})
            if (bare := type_.at(None)) not in known:
                known[bare] = _is_node(item, bare)
            return known[bare]
        case Array(member) if kind == "array":
            return all(lies_in(each, member) for each in item["members"])
        case Map(key, value) if kind == "map":
            keys_fit = all(lies_in([each], key) for each in item["keys"])
            return keys_fit and all(lies_in(each, value) for each in item["members"])
        case Function():
            return kind in ("function", "map", "array")
    return isinstance(type_, AnyItem)


def _is_node(node, type_):
    if type_.kind is Kind.NODE:
        return True
    content = content_of(type_)
    return (
        node["kind"] == type_.kind.value
        and type_.name.covers(NameTest(node["uri"], node["local"]))
        and _has_attributes(node["attributes"], content.attributes)
        and lies_in(node["children"], content.children)
    )


def _has_attributes(attributes, type_):
    allowed = items(type_)
    required = [each for each in allowed if keep_items(type_, {each}.__contains__).low]
    return (
        type_.low <= len(attributes) <= type_.high
        and all(any(_is_a(found, each) for each in allowed) for found in attributes)
        and all(any(_is_a(found, each) for found in attributes) for each in required)
    )
