"""The core language: a few dozen kinds of expression, with every name resolved.

Nodes are compared by identity. Spans are relative to the declaration that holds them.
"""

from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from typing import Literal as OneOf

from xqtype.core.immutable import immutable
from xqtype.syntax.tree import Span
from xqtype.types.axis import Axis
from xqtype.types.hierarchy import SchemaType
from xqtype.types.model import Kind, Type
from xqtype.types.names import NameTest, QName


@immutable
class Declared:
    """A type that the author wrote, after `as` or in a directive."""

    span: Span
    type: Type


@dataclass(slots=True, eq=False)
class Variable:
    """One binding of a local variable or parameter. The span covers `$name`."""

    span: Span
    name: QName
    declared: Declared | None = None
    uses: int = 0
    """How many references lowering found."""


@immutable
class Expr:
    span: Span


# Primaries


@immutable
class Literal(Expr):
    """A number or a string. Literal text in a constructor is a string too."""

    value: str | int | Decimal | float


@immutable
class Local(Expr):
    variable: Variable


@immutable
class Global(Expr):
    """A reference that no local binding takes. Whether it is declared is settled later."""

    name: QName


@immutable
class ContextItem(Expr):
    pass


@immutable
class Sequence(Expr):
    items: tuple[Expr, ...]


@immutable
class Opaque(Expr):
    """Missing or broken code, or a vendor's construct of which only the type is known.

    It may read and change anything that its operands lead to.
    """

    type: Type
    operands: tuple[Expr, ...] = ()


# Paths


@immutable
class Root(Expr):
    """A leading `/`."""


@immutable
class Step(Expr):
    axis: Axis
    test: Type
    """A choice of kind tests. A name test is one on the axis's principal kind."""
    test_span: Span
    predicates: tuple[Expr, ...] = ()
    """They count positions along the axis, unlike a `Filter` around the step."""


@immutable
class Path(Expr):
    """`left/right`.

    `a//b` is `a/descendant::b` if no predicate of `b` can be positional. Otherwise it is
    `a/descendant-or-self::node()/b`, and the middle step has the span of the `//`.
    """

    left: Expr
    right: Expr


@immutable
class SimpleMap(Expr):
    left: Expr
    right: Expr


@immutable
class Filter(Expr):
    base: Expr
    predicate: Expr


# Operators


@immutable
class Binary(Expr):
    operator: str
    """As written, but in one spelling: `|` is `union`."""
    left: Expr
    right: Expr


@immutable
class Arithmetic(Binary):
    pass


@immutable
class ValueComparison(Binary):
    pass


@immutable
class GeneralComparison(Binary):
    pass


@immutable
class NodeComparison(Binary):
    pass


@immutable
class SetOperation(Binary):
    pass


@immutable
class Range(Binary):
    pass


@immutable
class Otherwise(Binary):
    """The left side unless it is empty, and then the right."""


@immutable
class Logical(Expr):
    operator: OneOf["and", "or"]
    operands: tuple[Expr, ...]


@immutable
class Signed(Expr):
    operator: OneOf["+", "-"]
    operand: Expr


@immutable
class Concatenation(Expr):
    """A chain of `||`, or a string constructor, whose parts may be whole sequences."""

    parts: tuple[Expr, ...]
    joins_sequences: bool


@immutable
class InstanceOf(Expr):
    operand: Expr
    tested: Declared


@immutable
class Treat(Expr):
    operand: Expr
    asserted: Declared


@immutable
class Cast(Expr):
    """`cast as` or `castable as`. A constructor function stays a `Call`."""

    operand: Expr
    target: SchemaType
    allows_empty: bool
    only_tests: bool


@immutable
class Validate(Expr):
    operand: Expr
    lax: bool
    annotation: SchemaType | None


# FLWOR. A clause binds one variable, so `for $a in A, $b in B` is two of them.


@immutable
class Clause:
    span: Span
    """From the keyword, or for a later binding from its `$`."""


@immutable
class For(Clause):
    keyword: Span
    """The `for` that this binding stands under."""
    variable: Variable
    source: Expr
    position: Variable | None = None
    allows_empty: bool = False


@immutable
class Let(Clause):
    variable: Variable
    value: Expr


@immutable
class WindowEdge:
    current: Variable | None
    position: Variable | None
    previous: Variable | None
    next: Variable | None
    condition: Expr


@immutable
class Window(Clause):
    variable: Variable
    source: Expr
    start: WindowEdge
    end: WindowEdge | None


@immutable
class Where(Clause):
    condition: Expr


@immutable
class Count(Clause):
    variable: Variable


@immutable
class OrderBy(Clause):
    keys: tuple[Expr, ...]


@immutable
class GroupBy(Clause):
    """`group by $k := E` is a `Let` of `data(E)` and then a grouping by `$k`.

    Variables keep their identity across the clause, though their types change.
    """

    keys: tuple[Local, ...]


@immutable
class Flwor(Expr):
    clauses: tuple[Clause, ...]
    result: Expr


@immutable
class Quantified(Expr):
    every: bool
    bindings: tuple[For, ...]
    condition: Expr


@immutable
class Expect(Expr):
    """An expression under an `expect` directive, with the same span."""

    operand: Expr
    expected: Declared


# Branches


@immutable
class If(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr


@immutable
class SwitchCase:
    span: Span
    operands: tuple[Expr, ...]
    result: Expr


@immutable
class Switch(Expr):
    operand: Expr
    cases: tuple[SwitchCase, ...]
    default: Expr


@immutable
class TypeCase:
    span: Span
    tests: tuple[Declared, ...]
    """The alternatives of `case A | B`. There are none for `default`."""
    variable: Variable | None
    result: Expr


@immutable
class Typeswitch(Expr):
    operand: Expr
    cases: tuple[TypeCase, ...]
    """The last is the default."""


@immutable
class Catch:
    span: Span
    codes: tuple[NameTest, ...]
    variables: tuple[Variable, ...]
    """Those of `$err:code` and its kin that the handler uses, each with its declared type."""
    result: Expr


@immutable
class Try(Expr):
    body: Expr
    catches: tuple[Catch, ...]


# Constructors


@immutable
class Constructor(Expr):
    """A direct or computed constructor of any kind of node.

    Each enclosed expression, run of text and nested constructor is one part of the content.
    Direct attributes come first, as constructors. Boundary whitespace is already gone, and
    namespace declaration attributes are no content.
    """

    kind: Kind
    name: QName | Expr | None
    content: tuple[Expr, ...]
    direct: bool
    default_namespace: str | None = None
    """Where a computed name without a prefix lands. None if that is not known."""


@immutable
class MapConstructor(Expr):
    entries: tuple[tuple[Expr, Expr], ...]


@immutable
class ArrayConstructor(Expr):
    members: tuple[Expr, ...]
    curly: bool
    """Whether each item, and not each expression, becomes a member."""


@immutable
class Lookup(Expr):
    """`base?key`. A name or number is a `Literal`, `*` is None, and a lone `?key` is on `.`."""

    base: Expr
    key: Expr | None


# Functions. `a => f(b)` is `f(a, b)`, and a None argument is the placeholder `?`.


@immutable
class Call(Expr):
    name: QName
    name_span: Span
    arguments: tuple[Expr | None, ...]
    literal_name: QName | None = None
    """The value of `xs:QName("p:a")`, which depends on the namespaces in scope here."""
    keywords: tuple[str, ...] = ()
    """The parameters that the last arguments name, as in `f(1, b := 2)`."""


@immutable
class DynamicCall(Expr):
    function: Expr
    arguments: tuple[Expr | None, ...]
    updating: bool = False


@immutable
class FunctionReference(Expr):
    name: QName
    arity: int


@immutable
class InlineFunction(Expr):
    parameters: tuple[Variable, ...]
    returns: Declared | None
    body: Expr
    updating: bool = False


# Updates


class Position(Enum):
    INTO = "into"
    FIRST = "as first into"
    LAST = "as last into"
    BEFORE = "before"
    AFTER = "after"


@immutable
class Update(Expr):
    target: Expr


@immutable
class Insert(Update):
    source: Expr
    position: Position


@immutable
class Delete(Update):
    pass


@immutable
class Replace(Update):
    replacement: Expr
    value_only: bool


@immutable
class Rename(Update):
    name: Expr


@immutable
class CopyModify(Expr):
    """`copy ... modify ... return`, which `transform with` abbreviates."""

    copies: tuple[Let, ...]
    modification: Expr
    result: Expr
