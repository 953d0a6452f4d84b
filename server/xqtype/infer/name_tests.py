"""Expressions that ask for a node's name, and what comparing their answer says about the node."""

from collections.abc import Iterable
from typing import NamedTuple

from xqtype.core import nodes as core
from xqtype.types.common import node
from xqtype.types.matching import meet
from xqtype.types.model import EMPTY, NONE, Item, Kind, Node, Type
from xqtype.types.names import FN, NameTest, QName
from xqtype.types.regex import choice, items, union_of

_NAMED_KINDS = (Kind.ELEMENT, Kind.ATTRIBUTE, Kind.INSTRUCTION, Kind.NAMESPACE)


class NameQuery(NamedTuple):
    function: str
    """`name`, `local-name` or `node-name`."""
    node: core.Expr | None
    """None for the context item."""


class _Candidate(NamedTuple):
    possible: NameTest
    """The names for which the comparison may hold."""
    certain: NameTest | None


def name_query(expr: core.Expr) -> NameQuery | None:
    """Recognise `name()`, `name($x)`, `$x/name()` and their kin."""
    match expr:
        case core.Call(_, QName(uri, "name" | "local-name" | "node-name" as function), _, given):
            if uri == FN and len(given) <= 1 and None not in given:
                return NameQuery(function, given[0] if given else None)
        case core.Path(_, left, core.Call() as right) | core.SimpleMap(
            _, left, core.Call() as right
        ):
            inner = name_query(right)
            if inner and (inner.node is None or isinstance(inner.node, core.ContextItem)):
                return NameQuery(inner.function, left)
    return None


def constant_name(expr: core.Expr) -> QName | None:
    """The value of `xs:QName("p:a")` or `QName("uri", "a")`."""
    match expr:
        case core.Call(literal_name=QName() as name):
            return name
        case core.Call(_, name, _, (core.Literal(_, str(uri)), core.Literal(_, str(lexical)))):
            return QName(uri, lexical.rpartition(":")[2]) if name == (FN, "QName") else None
    return None


def split_by_name(
    type_: Type, query: NameQuery, written: Iterable[core.Expr]
) -> tuple[Type, Type] | None:
    """The values whose name may be one of those written, and the values whose name may not."""
    read = [_candidate(query.function, each) for each in written]
    candidates = [each for each in read if each]
    if len(candidates) < len(read):
        return None
    possible = union_of(node(kind, each.possible) for each in candidates for kind in _NAMED_KINDS)
    equal = choice(*[meet(item, possible) for item in items(type_)])
    different = union_of(item for item in items(type_) if not _surely_named(item, candidates))
    return equal, choice(different, NONE if type_.low else EMPTY)


def _candidate(function: str, written: core.Expr) -> _Candidate | None:
    if function == "node-name":
        name = constant_name(written)
        return _Candidate(name.test, name.test) if name else None
    if not (isinstance(written, core.Literal) and isinstance(written.value, str) and written.value):
        return None
    prefix, _, local = written.value.rpartition(":")
    anywhere = NameTest(None, local)
    if function == "local-name":
        return _Candidate(anywhere, None if prefix else anywhere)
    # A document chooses its own prefixes. Only a name in no namespace is sure to have none.
    return _Candidate(anywhere, None if prefix else NameTest("", local))


def _surely_named(item: Item, candidates: list[_Candidate]) -> bool:
    return isinstance(item, Node) and any(
        each.certain and each.certain.covers(item.name) for each in candidates
    )
