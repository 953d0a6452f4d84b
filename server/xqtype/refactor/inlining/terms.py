"""The code that inlining builds. Terms that compare equal mean the same.

What inlining reasons about has a kind of its own. All else stays the author's `Text`, with holes.
Build terms with the functions in `simplify`, which keep them small.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from xqtype.refactor.conversions import Conversion
from xqtype.refactor.inlining import steps
from xqtype.refactor.precedence import Precedence
from xqtype.syntax.tree import Node as Syntax
from xqtype.types.model import Type

if TYPE_CHECKING:
    from xqtype.refactor.inlining.instances import Instance

DATA_NEWLINE = "\0"
"""Stands for a line end that is data, so that nothing indents what follows it."""

Namespaces = tuple[tuple[str, str], ...]

_SIZE_OF_SYNTAX = 12


@dataclass(frozen=True, slots=True)
class Var:
    """A variable. The printer settles what it is called."""

    name: str
    origin: object = None
    copy: int = 0


@dataclass(frozen=True, slots=True)
class Slot:
    """What a term does to one of its children."""

    binds: frozenset[Var] = frozenset()
    repeats: bool = False
    refocuses: bool = False
    catches: bool = False
    namespaces: Namespaces = ()
    """Those that constructors declare around the child."""


PLAIN = Slot()


@dataclass(frozen=True)
class Term:
    def slots(self) -> "Iterable[tuple[Term, Slot]]":
        return ()

    @property
    def children(self) -> "list[Term]":
        return [child for child, _ in self.slots()]

    @cached_property
    def free(self) -> frozenset[Var]:
        return frozenset().union(*[child.free - slot.binds for child, slot in self.slots()])

    @cached_property
    def size(self) -> int:
        """About as many characters as it takes to write."""
        return _SIZE_OF_SYNTAX + sum(child.size for child in self.children)

    @cached_property
    def is_inert(self) -> bool:
        """Whether only its value matters, so that it may be left out or evaluated later."""
        return all(child.is_inert for child in self.children)

    @cached_property
    def reads_focus(self) -> bool:
        return any(child.reads_focus for child, slot in self.slots() if not slot.refocuses)

    @property
    def is_flat(self) -> bool:
        """Whether its nodes are sure to be in document order, with none inside another."""
        return False


@dataclass(frozen=True)
class Ref(Term):
    var: Var
    is_single: bool = False
    """Whether it holds at most one item."""

    @cached_property
    def free(self) -> frozenset[Var]:
        return frozenset([self.var])

    @cached_property
    def size(self) -> int:
        return len(self.var.name) + 1

    @property
    def is_flat(self) -> bool:
        return self.is_single


@dataclass(frozen=True)
class Constant(Term):
    text: str
    value: bool | int | str


@dataclass(frozen=True)
class Sequence(Term):
    items: tuple[Term, ...]

    def slots(self) -> Iterable[tuple[Term, Slot]]:
        return [(item, PLAIN) for item in self.items]


@dataclass(frozen=True)
class Path(Term):
    base: Term
    route: steps.Route

    def slots(self) -> Iterable[tuple[Term, Slot]]:
        return [(self.base, PLAIN)]

    @cached_property
    def size(self) -> int:
        return self.base.size + _SIZE_OF_SYNTAX * len(steps.all_tests(self.route))

    @property
    def is_flat(self) -> bool:
        return self.base.is_flat and steps.is_flat(self.route)


@dataclass(frozen=True)
class Loop(Term):
    var: Var
    source: Term
    body: Term
    sorts: bool = False
    """Whether it is a `/`, which puts nodes in document order, and not a `for`."""

    def slots(self) -> Iterable[tuple[Term, Slot]]:
        inside = Slot(frozenset([self.var]), repeats=True, refocuses=self.sorts)
        return [(self.source, PLAIN), (self.body, inside)]


@dataclass(frozen=True)
class Let(Term):
    var: Var
    value: Term
    body: Term
    declared: str | None = None
    """A type that the value may fail to match."""
    is_authors: bool = False

    def slots(self) -> Iterable[tuple[Term, Slot]]:
        return [(self.value, PLAIN), (self.body, Slot(frozenset([self.var])))]

    @cached_property
    def is_inert(self) -> bool:
        return self.declared is None and self.value.is_inert and self.body.is_inert


@dataclass(frozen=True)
class If(Term):
    condition: Term
    then: Term
    otherwise: Term

    def slots(self) -> Iterable[tuple[Term, Slot]]:
        return [(each, PLAIN) for each in (self.condition, self.then, self.otherwise)]


Test = Type | str
"""A string is a type as the author wrote it."""


@dataclass(frozen=True)
class Case:
    tests: tuple[Test, ...]
    result: Term


@dataclass(frozen=True)
class Dispatch(Term):
    """A `typeswitch`."""

    subject: Term
    cases: tuple[Case, ...]
    default: Term | None
    """None if the cases take every value that can come."""

    def slots(self) -> Iterable[tuple[Term, Slot]]:
        results = [*(case.result for case in self.cases), *filter(None, [self.default])]
        return [(each, PLAIN) for each in (self.subject, *results)]

    @cached_property
    def size(self) -> int:
        tests = sum(len(case.tests) + 1 for case in self.cases)
        return _SIZE_OF_SYNTAX * (tests + 1) + sum(child.size for child in self.children)


@dataclass(frozen=True)
class Switch(Term):
    operand: Term
    cases: tuple[tuple[tuple[Term, ...], Term], ...]
    """The values of each case, and its result."""
    default: Term

    def slots(self) -> Iterable[tuple[Term, Slot]]:
        parts = [each for values, result in self.cases for each in (*values, result)]
        return [(each, PLAIN) for each in (self.operand, *parts, self.default)]


@dataclass(frozen=True)
class Split(Term):
    """A result for each kind and name that a node may have. `cases.joined` makes code of it."""

    subject: Term
    keys: tuple[Type, ...]
    results: tuple[Term, ...]

    def slots(self) -> Iterable[tuple[Term, Slot]]:
        return [(each, PLAIN) for each in (self.subject, *self.results)]


@dataclass(frozen=True)
class Invoke(Term):
    target: "Instance"
    arguments: tuple[Term, ...]
    conversions: tuple[Conversion | None, ...]
    """What the call does to each argument. None where only a call can do it."""

    def slots(self) -> Iterable[tuple[Term, Slot]]:
        return [(each, PLAIN) for each in self.arguments]

    @cached_property
    def is_inert(self) -> bool:
        return False


@dataclass(frozen=True)
class Hole:
    term: Term
    required: Precedence
    slot: Slot = PLAIN
    is_decisive: bool = False
    """Whether the text gives nothing if this does."""
    is_content: bool = False
    """Whether it takes in braces in an element, which may go if it gives nothing."""


@dataclass(frozen=True)
class Text(Term):
    """Code as the author wrote it. A `Var` among the pieces is where that is bound."""

    pieces: tuple[str | Var | Hole, ...]
    precedence: Precedence
    inert: bool = True
    uses_focus: bool = False
    flat: bool = False
    trivial: bool = False
    """Whether it is a variable or a literal, which costs nothing to repeat."""
    operator: str | None = None
    """What it applies to its holes, if that can be worked out for constants."""
    tree: Syntax | None = field(default=None, compare=False, repr=False)

    def slots(self) -> Iterable[tuple[Term, Slot]]:
        return [(each.term, each.slot) for each in self.pieces if isinstance(each, Hole)]

    @cached_property
    def size(self) -> int:
        written = (len(" ".join(each.split())) for each in self.pieces if isinstance(each, str))
        return sum(written) + sum(child.size for child in self.children)

    @cached_property
    def is_inert(self) -> bool:
        return self.inert and all(child.is_inert for child in self.children)

    @cached_property
    def reads_focus(self) -> bool:
        inner = (child.reads_focus for child, slot in self.slots() if not slot.refocuses)
        return self.uses_focus or any(inner)

    @property
    def is_flat(self) -> bool:
        return self.flat


@dataclass(frozen=True)
class Noted(Term):
    """A term with the author's comments on it."""

    notes: tuple[str, ...]
    term: Term

    def slots(self) -> Iterable[tuple[Term, Slot]]:
        return [(self.term, PLAIN)]

    @property
    def is_flat(self) -> bool:
        return self.term.is_flat


NOTHING = Sequence(())
FOCUS = Text((".",), Precedence.PRIMARY, uses_focus=True, flat=True, trivial=True)
ROOT = Text(("/",), Precedence.SINGLE, uses_focus=True, flat=True)


def bare(term: Term) -> Term:
    return term.term if isinstance(term, Noted) else term


def notes_on(*terms: Term) -> tuple[str, ...]:
    return tuple(note for each in terms if isinstance(each, Noted) for note in each.notes)


def within(term: Term) -> list[Term]:
    """The term and all in it, each before its children."""
    return [term, *(inner for child in term.children for inner in within(child))]
