"""Gathers facts while case analysis visits the same expression many times.

A fault counts only if it holds in every case that reaches it.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from xqtype.core.nodes import Clause, Declared, Expect, Expr, Flwor, For, Step, TypeCase, Variable
from xqtype.infer.facts import (
    DeadStep,
    Inference,
    Mismatch,
    Promise,
    Requirement,
    Risk,
    UnknownName,
    UnmetExpectation,
    UnreachableCase,
)
from xqtype.infer.widening import LARGEST_TYPE, shrunk
from xqtype.types.model import Type
from xqtype.types.names import NameTest, QName
from xqtype.types.regex import choice
from xqtype.types.subtyping import counterexample, is_subtype

Key = TypeVar("Key", bound=Hashable)


class Unions(Generic[Key]):
    """The union of the types that each key was given."""

    def __init__(self) -> None:
        self.first: dict[Key, Type] = {}
        self._later: dict[Key, dict[Type, None]] = {}

    def add(self, key: Key, type_: Type) -> None:
        if self.first.setdefault(key, type_) is not type_:
            self._later.setdefault(key, {})[type_] = None

    def joined(self) -> dict[Key, Type]:
        if not self._later:
            return self.first
        later = {key: _union([self.first[key], *more]) for key, more in self._later.items()}
        return self.first | later


def _union(types: Iterable[Type]) -> Type:
    union = choice(*types)
    return shrunk(union) if union.size > LARGEST_TYPE else union


@dataclass(slots=True)
class Recorder:
    types: Unions[Expr | Variable | Clause] = field(default_factory=Unions)
    focus: Unions[Expr] = field(default_factory=Unions)
    skipped: dict[Expr, Type | None] = field(default_factory=dict)
    """Expressions that some case did not reach, each with the focus that it would have had."""
    loops: dict[For, Flwor] = field(default_factory=dict)
    expectations: dict[Expect, None] = field(default_factory=dict)
    unknown_names: dict[Step, QName] = field(default_factory=dict)
    built_names: set[NameTest] = field(default_factory=set)
    """Names that the code itself gives to nodes, and that no schema need declare."""
    passed: set[tuple[Expr, str]] = field(default_factory=set)
    """The operands that met a requirement in some case, each with its topic."""
    _failed: dict[tuple[Expr, str], Mismatch] = field(default_factory=dict)
    _selects: dict[Step, bool] = field(default_factory=dict)
    _reached: dict[TypeCase, bool] = field(default_factory=dict)
    _operands: Unions[TypeCase] = field(default_factory=Unions)
    _promises: dict[Declared, Promise] = field(default_factory=dict)

    def fail(self, expr: Expr, wanted: Requirement, risk: Risk, found: tuple[Type, ...]) -> None:
        key = expr, wanted.topic or wanted.subject
        if earlier := self._failed.get(key):
            same = earlier.requirement == wanted
            both = (
                tuple(map(_union, zip(earlier.found, found, strict=True)))
                if same
                else earlier.found
            )
            self._failed[key] = replace(earlier, found=both, risk=min(earlier.risk, risk))
        else:
            self._failed[key] = Mismatch(expr.span, wanted, found, risk)

    def step(self, step: Step, selects: bool) -> None:
        self._selects[step] = selects or self._selects.get(step, False)

    def case(self, case: TypeCase, operand: Type, reached: bool) -> None:
        self._reached[case] = reached or self._reached.get(case, False)
        self._operands.add(case, operand)

    def promise(self, expr: Expr, declared: Declared, kept: bool) -> None:
        earlier = self._promises.get(declared)
        self._promises[declared] = Promise(expr, kept and (earlier is None or earlier.kept))

    def finish(self, result: Type, widened: bool) -> Inference:
        types, focus, operands = self.types.joined(), self.focus.joined(), self._operands.joined()
        for expect in self.expectations:
            self.promise(expect, expect.expected, is_subtype(types[expect], expect.expected.type))
        return Inference(
            result,
            widened,
            types,
            focus,
            mismatches=[
                replace(mismatch, risk=Risk.POSSIBLE) if key in self.passed else mismatch
                for key, mismatch in self._failed.items()
            ],
            dead_steps=[DeadStep(s, focus[s]) for s, live in self._selects.items() if not live],
            unknown_names=[
                UnknownName(step, name)
                for step, name in self.unknown_names.items()
                if self._selects[step] and name.test not in self.built_names
            ],
            unreachable_cases=[
                UnreachableCase(case, operands[case])
                for case, reached in self._reached.items()
                if not reached
            ],
            unmet_expectations=[
                UnmetExpectation(expect.span, expect.expected, types[expect], witness)
                for expect in self.expectations
                if (witness := counterexample(types[expect], expect.expected.type))
            ],
            analysed_loops=self.loops,
            promises=self._promises,
        )
