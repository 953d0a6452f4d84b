"""Cuts a large unit down to the code around an edit, and what that code depends on."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeGuard

from xqtype.syntax.tree import Node, Tree
from xqtype.syntax.unit import Unit

_SMALL = 500
"""A tree of so many characters is kept whole."""
_VARIABLE = re.compile(r"\$\s*(?:[\w.-]+:|Q\{[^{}]*\})?([\w.-]+)")


class Excerpt(NamedTuple):
    """The text of a unit in three parts, of which only the middle is as the author wrote it."""

    before: str
    region: str
    after: str
    start: int
    """Where the region starts in the whole unit."""


class _Cut(NamedTuple):
    start: int
    end: int
    stand_in: str


def excerpt(unit: Unit, since: int, until: int, typed: str) -> Excerpt:
    """What a unit without errors becomes when the text between two offsets is replaced."""
    cuts: list[_Cut] = []
    lets: list[tuple[Node, bool]] = []
    start, end = 0, len(unit.text)
    tree: Tree = unit.tree
    while type(tree) is Node and tree.start <= since and until <= tree.end:
        start, end = tree.start, tree.end
        if end - start <= _SMALL:
            break
        children = tree.children
        first = bisect_right(children, since, key=lambda child: child.start) - 1
        last = bisect_left(children, until, lo=first, key=lambda child: child.end)
        if rule := _CUTS.get(tree.kind):
            cuts += rule(children, first, last)
        if tree.kind == "flwor_expr":
            lets += [(c, c is children[0]) for c in children[:first] if _is_plain_let(c)]
        start, end, tree = children[first].start, children[last].end, children[first]
    region = unit.text[start:since] + typed + unit.text[until:end]
    cuts = sorted([*cuts, *_unneeded(unit.text, lets, cuts, typed_region=region)])
    before = _without(unit.text, [cut for cut in cuts if cut.end <= start], 0, start)
    after = _without(unit.text, [cut for cut in cuts if cut.start >= end], end, len(unit.text))
    return Excerpt(before, region, after, start)


def _without(text: str, cuts: Sequence[_Cut], start: int, end: int) -> str:
    parts = []
    for cut in cuts:
        parts += [text[start : cut.start], cut.stand_in]
        start = cut.end
    return "".join([*parts, text[start:end]])


def _is_plain_let(clause: Tree) -> TypeGuard[Node]:
    if type(clause) is not Node or clause.kind != "let_clause":
        return False
    return all(binding.kind == "let_binding" for binding in clause.nodes())


def _unneeded(
    text: str, lets: Sequence[tuple[Node, bool]], cuts: Sequence[_Cut], typed_region: str
) -> Iterator[_Cut]:
    """The `let` clauses that nothing kept refers to. One that opens its FLWOR leaves a stand-in."""
    all_lets = [_Cut(let.start, let.end, " let $_ := () " * opens) for let, opens in lets]
    kept = _without(text, sorted([*cuts, *all_lets]), 0, len(text))
    needed = {*_VARIABLE.findall(kept), *_VARIABLE.findall(typed_region)}
    for (let, _), cut in zip(reversed(lets), reversed(all_lets), strict=True):
        variables = [binding.children[0] for binding in let.nodes()]
        names = _VARIABLE.findall("".join([text[each.start : each.end] for each in variables]))
        if needed.isdisjoint(names):
            yield cut
        else:
            needed.update(_VARIABLE.findall(text, let.start, let.end))


# Each rule is given a node's children, and the first and the last of them that the edit touches.


def _run(trees: Sequence[Tree], stand_in: str) -> Iterator[_Cut]:
    if trees:
        yield _Cut(trees[0].start, trees[-1].end, stand_in)


def _other_members(children: Sequence[Tree], first: int, last: int) -> Iterator[_Cut]:
    """A comma stays on each side, so that the region does not become the whole."""
    yield from _run(children[: max(first - 1 + first % 2, 0)], "()")
    yield from _run(children[last + 2 - last % 2 :], "()")


def _other_content(children: Sequence[Tree], first: int, last: int) -> Iterator[_Cut]:
    opening = next((at for at, each in enumerate(children) if each.kind == "TAG_END"), None)
    if opening is not None:
        closing = len(children) - len(["</", "TAG_NAME", "TAG_END"])
        yield from _run(children[opening + 1 : min(first, closing)], "")
        yield from _run(children[max(last, opening) + 1 : closing], "")


def _later_clauses(children: Sequence[Tree], first: int, last: int) -> Iterator[_Cut]:
    return _run(children[last + 1 :], " return () ")


def _other_branches(children: Sequence[Tree], first: int, last: int) -> Iterator[_Cut]:
    for at in range(1, len(children)):
        if children[at - 1].kind in ("then", "else") and not first <= at <= last:
            yield from _run([children[at]], " () ")


def _other_results(children: Sequence[Tree], first: int, last: int) -> Iterator[_Cut]:
    """The tests stay, since they decide what reaches a later case."""
    for at, case in enumerate(children):
        is_case = case.kind.endswith(("switch_case", "switch_default"))
        if is_case and type(case) is Node and not first <= at <= last:
            yield from _run(case.children[-1:], " () ")


_CUTS: dict[str, Callable[[Sequence[Tree], int, int], Iterator[_Cut]]] = {
    "sequence_expr": _other_members,
    "direct_element": _other_content,
    "flwor_expr": _later_clauses,
    "if_expr": _other_branches,
    "switch_expr": _other_results,
    "typeswitch_expr": _other_results,
}
