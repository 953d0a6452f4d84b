"""Guesses at where the growing result of a recursive function is heading.

The solver keeps a guess only once the function's body maps it into itself, so a wrong one costs
precision and never soundness.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

from xqtype.types.algebra import map_items
from xqtype.types.axes.reach import nodes_in
from xqtype.types.budget import Budget
from xqtype.types.declarations import Declaration, Definition
from xqtype.types.interning import memoised
from xqtype.types.model import EMPTY, Choice, Content, Item, Kind, Node, Repeat, Seq, Type
from xqtype.types.names import NameTest
from xqtype.types.regex import choice, seq, star
from xqtype.types.subtyping import is_readily_subtype, is_subtype

_LARGEST_FOLDED = 300
_MOST_CONTENTS = 40


def linear_solution(base: Type, grown: Type, budget: Budget) -> Type | None:
    """Arden's rule: `t = (A, t) | (t, C) | base` has the solution `A*, base, C*`."""
    before, after, fixed = [], [], _parts(base)
    for option in _options(grown):
        if is_readily_subtype(option, base, budget):
            continue
        parts = _parts(option)
        added = len(parts) - len(fixed)
        if parts[added:] == fixed:
            before.append(seq(*parts[:added]))
        elif parts[: len(fixed)] == fixed:
            after.append(seq(*parts[len(fixed) :]))
        else:
            return None
    return seq(star(choice(*before)), base, star(choice(*after)))


def _parts(type_: Type) -> tuple[Type, ...]:
    return type_.parts if isinstance(type_, Seq) else (type_,)


def _options(type_: Type) -> tuple[Type, ...]:
    match type_:
        case Repeat(body, 0, 1):
            return (EMPTY, *_options(body))
        case Choice(options):
            return options
    return (type_,)


class _Fold(Declaration):
    """A constructed element that may hold its like."""


@memoised
def folded(type_: Type) -> Type:
    """Give all elements of a name that occurs within itself one recursive declaration."""
    contents = _contents_by_name(type_) if type_.size <= _LARGEST_FOLDED else {}
    if sum(map(len, contents.values())) > _MOST_CONTENTS:
        return type_
    folds: dict[NameTest, Declaration] = {}
    for name in contents:
        if _holds_itself(name, contents):
            folds[name] = _Fold(name, partial(_definition, contents[name], folds))
    if not folds:
        return type_
    # The top level stays spelled out, so that the printed type shows what it holds.
    return map_items(type_, partial(_replaced_within, folds, _knot))


def _built_content(item: Item) -> Content | None:
    match item:
        case Node(kind=Kind.ELEMENT, content=Content() as content):
            return content
        case Node(content=_Fold() as fold):
            return Content(fold.attributes, fold.children)
    return None


def _contents_by_name(type_: Type) -> dict[NameTest, list[Content]]:
    contents: dict[NameTest, list[Content]] = defaultdict(list)
    found = nodes_in(type_)
    for node in found:
        if (content := _built_content(node)) and content not in contents[node.name]:
            contents[node.name].append(content)
            found += nodes_in(content.children)
    return dict(contents)


def _holds_itself(name: NameTest, contents: dict[NameTest, list[Content]]) -> bool:
    reached = [name]
    for outer in reached:
        children = [child for each in contents[outer] for child in nodes_in(each.children)]
        inner = {child.name for child in children if _built_content(child)}
        if name in inner:
            return True
        reached += inner.difference(reached)
    return False


def _definition(contents: list[Content], folds: dict[NameTest, Declaration]) -> Definition:
    # Subtyping cannot look into a declaration that is being defined, so it compares outlines.
    kept: dict[Type, Type] = {}
    for content in contents:
        outline = _replaced(folds, _outline, content.children)
        if not any(is_subtype(outline, other) for other in kept):
            kept = {other: kept[other] for other in kept if not is_subtype(other, outline)}
            kept[outline] = _replaced(folds, _knot, content.children)
    return Definition(choice(*[each.attributes for each in contents]), choice(*kept.values()))


_StandIn = Callable[[Declaration], Node]


def _knot(fold: Declaration) -> Node:
    return fold.element


def _outline(fold: Declaration) -> Node:
    return fold.element.holding(None)


def _replaced(folds: dict[NameTest, Declaration], stand_in: _StandIn, type_: Type) -> Type:
    def one(item: Item) -> Item:
        if isinstance(item, Node) and item.name in folds and _built_content(item):
            return stand_in(folds[item.name])
        return _replaced_within(folds, stand_in, item)

    return map_items(type_, one)


def _replaced_within(folds: dict[NameTest, Declaration], stand_in: _StandIn, item: Item) -> Item:
    if isinstance(item, Node) and (content := _built_content(item)):
        children = _replaced(folds, stand_in, content.children)
        return item.holding(Content(content.attributes, children))
    return item
