"""FLWOR and quantified expressions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from xqtype.core import nodes as core
from xqtype.core.walk import children
from xqtype.infer.rules.conditions import condition
from xqtype.infer.rules.operators import ONE_VALUE
from xqtype.infer.rules.order import order_of
from xqtype.infer.walk import Walk
from xqtype.types import xs
from xqtype.types.algebra import factor, map_items, non_empty, prime, shuffle
from xqtype.types.common import BOOLEAN, ITEM, exactly
from xqtype.types.interning import memoised
from xqtype.types.model import EMPTY, NONE, Atomic, Item, Type
from xqtype.types.refinements import plain
from xqtype.types.regex import choice, opt, plus, repeat, star

_POSITION = exactly(xs.INTEGER)

_Ending = Callable[[], Type]
"""What each tuple gives once it has passed all clauses."""


def flwor(walk: Walk, expr: core.Flwor) -> Type:
    result = _Stream(walk, expr, expr.clauses, lambda: walk.type_of(expr.result)).whole()
    if walk.recorder and expr.result not in walk.recorder.types.first:
        for part in children(expr):
            walk.skip(part)
    return result


def quantified(walk: Walk, expr: core.Quantified) -> Type:
    def test() -> Type:
        condition(walk, expr.condition)
        return EMPTY

    _Stream(walk, None, expr.bindings, test).whole()
    for part in children(expr):
        walk.skip(part)
    return BOOLEAN


@dataclass(slots=True)
class _Stream:
    """A run of clauses. The type from a clause on is that of everything it leads to."""

    walk: Walk
    flwor: core.Flwor | None
    """The expression whose loops these are. None where they have no type of their own."""
    clauses: Sequence[core.Clause]
    ending: _Ending
    _last_sort: int = -1

    def whole(self) -> Type:
        last_grouping = None
        for at, clause in enumerate(self.clauses):
            if type(clause) is core.OrderBy:
                self._last_sort = at
            elif type(clause) is core.GroupBy:
                last_grouping = at
        return self._from(0) if last_grouping is None else self._group_by(last_grouping)

    def _from(self, start: int) -> Type:
        walk = self.walk
        for at in range(start, len(self.clauses)):
            match clause := self.clauses[at]:
                case core.Let():
                    type_let(walk, clause)
                case core.For():
                    return self._for(clause, at)
                case core.Where():
                    return self._where(clause, at)
                case core.OrderBy():
                    for key in clause.keys:
                        walk.operand(key, "a sort key", ONE_VALUE)
                case core.Count():
                    walk.bind(clause.variable, _POSITION)
                case core.Window():
                    return self._sorted_after(at, self._window(clause, at))
        return self.ending()

    def _for(self, clause: core.For, at: int) -> Type:
        walk, variable = self.walk, clause.variable
        source = walk.type_of(clause.source)

        def body(item: Type) -> Type:
            if variable.declared:
                subject = f"each item of `${variable.name.local}`"
                item = walk.as_declared(clause.source, item, variable.declared, subject, False)
            walk.bind(variable, item)
            walk.bind(clause.position, _POSITION)
            return self._from(at + 1)

        if clause.allows_empty and source.low == 0:
            result = choice(self._iterate(clause, non_empty(source), body), body(EMPTY))
        else:
            result = self._iterate(clause, source, body)
        result = walk.bounded(self._sorted_after(at, result))
        if self.flwor:
            walk.note(clause, result)
            if walk.recorder and _loses_by_factoring(source):
                walk.recorder.loops[clause] = self.flwor
        return result

    def _iterate(self, clause: core.For, source: Type, body: Callable[[Type], Type]) -> Type:
        if source.high == 0:
            return source
        strategy, task = self.walk.task.strategy, self.walk.task
        if clause.variable.uses or clause.variable.declared:
            return strategy.iterate(task, source, body, self._returns_only(clause))
        # The body cannot tell the items apart, so one case stands for all.
        same = body(prime(source))
        return strategy.iterate(task, map_items(source, lambda _: ITEM), lambda _: same)

    def _returns_only(self, clause: core.For) -> bool:
        """Whether the loop is `for $x in … return $x`."""
        result = self.flwor.result if self.flwor and clause is self.flwor.clauses[-1] else None
        return isinstance(result, core.Local) and result.variable is clause.variable

    def _where(self, clause: core.Where, at: int) -> Type:
        """Each case is optional by itself. XTYPEFORWHERE asks for all or none, unsoundly."""
        true, false = condition(self.walk, clause.condition)
        passing: Type = NONE
        if true is not None:
            before = self.walk.assume(true)
            passing = self._from(at + 1)
            self.walk.assume(before)
        return passing if false is None else opt(passing)

    def _window(self, clause: core.Window, at: int) -> Type:
        walk, variable = self.walk, clause.variable
        source = walk.type_of(clause.source)
        if source.high == 0:
            return source
        item = prime(source)
        for edge in filter(None, (clause.start, clause.end)):
            walk.bind(edge.current, item)
            walk.bind(edge.position, _POSITION)
            walk.bind(edge.previous, opt(item))
            walk.bind(edge.next, opt(item))
            condition(walk, edge.condition)
        subject = f"each window of `${variable.name.local}`"
        walk.bind(
            variable, walk.as_declared(clause.source, plus(item), variable.declared, subject, False)
        )
        return star(self._from(at + 1))

    def _group_by(self, at: int) -> Type:
        """Gather what each variable holds in any tuple, and go on from there once."""
        walk, earlier, grouping = self.walk, self.clauses[:at], self.clauses[at]
        assert isinstance(grouping, core.GroupBy)
        held: dict[core.Variable, list[Type]] = {each: [] for each in _variables(earlier)}
        keys = {key.variable for key in grouping.keys}

        def gather() -> Type:
            values = {
                key.variable: walk.operand(key, "a grouping key", ONE_VALUE)
                for key in grouping.keys
            }
            for variable, types in held.items():
                types.append(values.get(variable) or walk.bound[variable] or NONE)
            return ITEM

        tuples = _Stream(walk, None, earlier, gather).whole()
        if tuples.high == 0:
            return tuples
        for variable, types in held.items():
            one = choice(*types)
            walk.bound[variable] = one if variable in keys else repeat(one, 1, tuples.high)
            walk.orders.pop(variable, None)
        result = self._sorted_after(at, repeat(self._from(at + 1), min(tuples.low, 1), tuples.high))
        for clause in earlier if self.flwor else ():
            walk.note(clause, result)
        return result

    def _sorted_after(self, at: int, result: Type) -> Type:
        return shuffle(result) if at <= self._last_sort else result


def type_let(walk: Walk, clause: core.Let) -> None:
    variable, found = clause.variable, walk.type_of(clause.value)
    walk.orders[variable] = order_of(walk, clause.value, found)
    if variable.declared:
        subject = f"the value of `${variable.name.local}`"
        found = walk.as_declared(clause.value, found, variable.declared, subject, converts=False)
    walk.bind(variable, found)


@memoised
def _loses_by_factoring(source: Type) -> bool:
    """Whether the W3C rule forgets more of the source than a count of atomic values."""
    visible = plain(source)
    item = prime(visible)
    if isinstance(item, Atomic) or visible.high == 0:
        return False
    return not isinstance(item, Item) or factor(visible) is not visible


def _variables(clauses: Sequence[core.Clause]) -> Iterator[core.Variable]:
    for clause in clauses:
        match clause:
            case core.For(variable=variable, position=position):
                yield from filter(None, (variable, position))
            case core.Let(_, variable) | core.Count(_, variable):
                yield variable
            case core.Window(variable=variable, start=start, end=end):
                yield variable
                for edge in filter(None, (start, end)):
                    yield from filter(None, (edge.current, edge.position, edge.previous, edge.next))
