"""What inference found out. `checks` decides what of it to report, and in which words."""

from dataclasses import dataclass, field
from enum import IntEnum

from xqtype.core.declarations import Symbol
from xqtype.core.nodes import Clause, Declared, Expr, Flwor, For, Step, TypeCase, Variable
from xqtype.syntax.tree import Span
from xqtype.types.model import Type
from xqtype.types.names import QName


class Risk(IntEnum):
    """How likely a value is to break a requirement."""

    NONE = 0
    POSSIBLE = 1
    UNLESS_EMPTY = 2
    """Only the empty sequence gets through."""
    CERTAIN = 3


@dataclass(slots=True, unsafe_hash=True)  # One is made for each operand, and freezing is slow.
class Requirement:
    """What a construct asks of an operand."""

    subject: str
    """The operand, as a noun phrase: "the left operand of `+`"."""
    required: Type | str
    """A type, or a phrase that follows "must be": "a single node"."""
    code: str = "XPTY0004"
    source: Span | Symbol | None = None
    """The declared type in this unit, or the function, that asks. None for the language."""
    topic: str = ""
    """What ties the cases of one requirement together, where its subject varies among them."""


@dataclass(frozen=True, slots=True)
class Mismatch:
    """An operand that may break a requirement. The risk holds over all cases that reach it."""

    span: Span
    requirement: Requirement
    found: tuple[Type, ...]
    """One type, or two where it is their combination that does not fit."""
    risk: Risk


@dataclass(frozen=True, slots=True)
class DeadStep:
    """A step that selects nothing from any of the nodes that reach it."""

    step: Step
    context: Type


@dataclass(frozen=True, slots=True)
class UnknownName:
    """A name test in the namespace of `program.grammar` that the grammar declares nowhere.

    A step is recorded as dead or as unknown, never both.
    """

    step: Step
    name: QName


@dataclass(frozen=True, slots=True)
class UnreachableCase:
    case: TypeCase
    operand: Type


@dataclass(frozen=True, slots=True)
class UnmetExpectation:
    span: Span
    expected: Declared
    found: Type
    witness: Type
    """A smallest value that breaks the expectation. `types.values.show_value` prints it."""


@dataclass(frozen=True, slots=True)
class ImpreciseLoop:
    """A `for` to which the W3C rule gives a strictly larger type than μXQ+."""

    flwor: Flwor
    clause: For
    w3c: Type
    precise: Type
    witness: Type
    """A smallest value that only the W3C type admits."""
    whole: Type
    """The μXQ+ type of the whole FLWOR, which an `expect` before it would hold."""
    breaks: Declared | None
    """An expectation or declared type that only the W3C type fails to meet."""


@dataclass(frozen=True, slots=True)
class Promise:
    """An expression whose type has to fit an `expect` or a declared type."""

    expr: Expr
    kept: bool


@dataclass(slots=True)
class Inference:
    """One declaration under one type system. Each type is the union over all cases."""

    result: Type
    widened: bool = False
    types: dict[Expr | Variable | Clause, Type] = field(default_factory=dict)
    """A `For` clause has the type of its whole iteration."""
    focus: dict[Expr, Type] = field(default_factory=dict)
    """The context item at each `Step` and `Opaque`."""
    mismatches: list[Mismatch] = field(default_factory=list)
    dead_steps: list[DeadStep] = field(default_factory=list)
    unknown_names: list[UnknownName] = field(default_factory=list)
    unreachable_cases: list[UnreachableCase] = field(default_factory=list)
    unmet_expectations: list[UnmetExpectation] = field(default_factory=list)
    analysed_loops: dict[For, Flwor] = field(default_factory=dict)
    """The loops where case analysis may beat the W3C rule. With none, no W3C walk is needed."""
    promises: dict[Declared, Promise] = field(default_factory=dict)
