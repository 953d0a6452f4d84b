"""The Update Facility. An update returns nothing, but asks much of its operands."""

from xqtype.core import nodes as core
from xqtype.infer.facts import Requirement
from xqtype.infer.rules.constructors import computed_name, content_of_parts
from xqtype.infer.rules.operators import VALUES
from xqtype.infer.walk import Bindings, Walk
from xqtype.types.algebra import map_items
from xqtype.types.common import (
    ATTRIBUTE,
    CHILD,
    DOCUMENT,
    ELEMENT,
    INSTRUCTION,
    NODE,
    node,
)
from xqtype.types.model import EMPTY, NONE, PARENTLESS, Item, Kind, Node, Type
from xqtype.types.regex import choice, star
from xqtype.types.subtyping import is_subtype

_INTO = (core.Position.INTO, core.Position.FIRST, core.Position.LAST)
_REPLACEABLE = choice(CHILD, ATTRIBUTE)


def _target(walk: Walk, expr: core.Update, verb: str, required: Type, code: str) -> Type:
    found = walk.type_of(expr.target)
    wanted = Requirement(
        f"the target of `{verb}`", required, "XUDY0027" if found is EMPTY else code
    )
    return walk.require(expr.target, found, wanted, required)


def _all(target: Type, kind: Type) -> bool:
    return target is not NONE and is_subtype(target, kind)


def insert(walk: Walk, expr: core.Insert) -> Type:
    content = content_of_parts(walk, [expr.source], Kind.ELEMENT, misplaced="XUTY0004")
    if expr.position in _INTO:
        target = _target(walk, expr, "insert … into", choice(ELEMENT, DOCUMENT), "XUTY0005")
    else:
        target = _target(walk, expr, f"insert … {expr.position.value}", CHILD, "XUTY0006")
    if _all(target, DOCUMENT):
        wanted = Requirement("what goes into a document", "without attributes", "XUTY0022")
        walk.require(expr.source, content, wanted, star(CHILD))
    return EMPTY


def delete(walk: Walk, expr: core.Delete) -> Type:
    wanted = Requirement("the target of `delete`", star(NODE), "XUTY0007")
    walk.require(expr.target, walk.type_of(expr.target), wanted, star(NODE))
    return EMPTY


def replace(walk: Walk, expr: core.Replace) -> Type:
    target = _target(walk, expr, "replace", _REPLACEABLE, "XUTY0008")
    if expr.value_only:
        walk.operand(expr.replacement, "the new value", VALUES)
        return EMPTY
    content = content_of_parts(walk, [expr.replacement], Kind.ELEMENT, misplaced="XUTY0010")
    for kind, what, code in (
        (ATTRIBUTE, "an attribute", "XUTY0011"),
        (CHILD, "a child", "XUTY0010"),
    ):
        if _all(target, kind):
            wanted = Requirement(f"what replaces {what}", star(kind), code)
            walk.require(expr.replacement, content, wanted, star(kind))
    return EMPTY


def rename(walk: Walk, expr: core.Rename) -> Type:
    _target(walk, expr, "rename", choice(ELEMENT, ATTRIBUTE, INSTRUCTION), "XUTY0012")
    computed_name(walk, expr.name, may_be_qname=True)
    return EMPTY


def copy_modify(walk: Walk, expr: core.CopyModify) -> Type:
    """The modification sees the copies as they were made, and the result sees them changed."""
    copies = {}
    for clause in expr.copies:
        wanted = Requirement("the source of a copy", NODE, "XUTY0013")
        original = walk.require(clause.value, walk.type_of(clause.value), wanted, NODE)
        copies[clause.variable] = map_items(original, _detached)
        walk.bind(clause.variable, copies[clause.variable])
    walk.type_of(expr.modification)
    changed: Bindings = {variable: map_items(copy, _changed) for variable, copy in copies.items()}
    return walk.type_under(changed, expr.result)


def _detached(item: Item) -> Type:
    assert isinstance(item, Node)
    return item.at(PARENTLESS)


def _changed(item: Item) -> Type:
    """An update can rename a node and replace all that it holds, but not change its kind."""
    assert isinstance(item, Node)
    return node(item.kind).at(PARENTLESS)
