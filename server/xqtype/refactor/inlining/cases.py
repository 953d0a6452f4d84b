"""Horizontal optimization (Rule 2): the cases that a type can reach, and no others.

A `case` tests a node's kind and name but not its content, so namesakes share one.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping

from xqtype.refactor.inlining.simplify import dispatch, loop
from xqtype.refactor.inlining.terms import NOTHING, Case, Ref, Split, Term
from xqtype.types.common import ELEMENT, node
from xqtype.types.interning import memoised
from xqtype.types.matching import meet
from xqtype.types.model import EMPTY, Kind, Node, Type
from xqtype.types.regex import choice, items

_MOST_LISTED = 12
"""With more names than this, the commonest result goes to `element()`."""


@memoised
def cases_of(type_: Type) -> tuple[tuple[Type, Type], ...]:
    """Each test with the values that pass it, and no narrower one. None unless it is one node."""
    nodes = [each for each in items(type_) if isinstance(each, Node) and each.kind is not Kind.NODE]
    if type_.high != 1 or len(nodes) < len(items(type_)):
        return ()
    groups: dict[Node, list[Type]] = defaultdict(list)
    for each in nodes:
        groups[_key(each)].append(each)
    wildcards = [each for each in nodes if not _key(each).name.name]
    for key, members in groups.items():
        members += [meet(each, key) for each in wildcards if key.name.name]
    absent = [(EMPTY, EMPTY)] if type_.low == 0 else []
    return (*((key, choice(*members)) for key, members in groups.items()), *absent)


def _key(item: Node) -> Node:
    is_named = item.name.name and item.kind in (Kind.ELEMENT, Kind.ATTRIBUTE)
    return node(item.kind, item.name) if is_named else node(item.kind)


def joined(split: Split) -> Term:
    """The plainest `typeswitch` that gives each key its result."""
    results = dict(zip(split.keys, split.results, strict=True))
    if len(set(split.results)) == 1:
        return split.results[0]
    absent = results.pop(EMPTY, None)
    nodes = {key: result for key, result in results.items() if isinstance(key, Node)}
    cases, default = _listed(nodes) if _is_worth_listing(nodes) else _generalised(nodes)
    if absent == NOTHING and isinstance(split.subject, Ref):
        return loop(split.subject.var, split.subject, dispatch(split.subject, cases, default))
    first = [Case((EMPTY,), absent)] if absent else []
    return dispatch(split.subject, first + cases, default)


def _is_worth_listing(results: Mapping[Node, Term]) -> bool:
    """Whether only a few named elements give anything. A loop can then step to just those."""
    giving = [key for key, result in results.items() if result != NOTHING]
    elements = [result for key, result in results.items() if key.kind is Kind.ELEMENT]
    are_alike = len(elements) > 1 and len(set(elements)) == 1
    are_named = all(key.name.name and key.kind is Kind.ELEMENT for key in giving)
    return are_named and len(giving) <= _MOST_LISTED and not are_alike


def _listed(results: Mapping[Node, Term]) -> tuple[list[Case], Term | None]:
    giving = {key: result for key, result in results.items() if result != NOTHING}
    return _grouped(giving), NOTHING if len(giving) < len(results) else None


def _generalised(results: Mapping[Node, Term]) -> tuple[list[Case], Term]:
    """The exceptions by name, then the rule for each kind."""
    by_kind: dict[Node, Term] = {}
    for kind in dict.fromkeys(key.kind for key in results):
        tally = Counter(result for key, result in results.items() if key.kind is kind)
        commonest, times = tally.most_common(1)[0]
        if node(kind) in results or times > 1:
            by_kind[node(kind)] = results.get(node(kind), commonest)
    rules = Counter(by_kind.values())
    if NOTHING in rules or not rules:
        default: Term = NOTHING
    else:
        default = max(rules, key=lambda rule: (rules[rule], rule == by_kind.get(ELEMENT)))
    named = {
        key: result
        for key, result in results.items()
        if key.name.name and result != by_kind.get(node(key.kind), default)
    }
    kinds = {key: result for key, result in by_kind.items() if result != default}
    return _grouped(named) + _grouped(kinds), default


def _grouped(results: Mapping[Node, Term]) -> list[Case]:
    tests: dict[Term, list[Type]] = defaultdict(list)
    for key, result in results.items():
        tests[result].append(key)
    return [Case(tuple(keys), result) for result, keys in tests.items()]
