"""The state of lowering one unit: its variables, its references and its pending directives."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from itertools import islice

from xqtype.core.context import StaticContext
from xqtype.core.declarations import Reference
from xqtype.core.lowering.names import Resolver, span_of
from xqtype.core.lowering.sequence_types import declared_in
from xqtype.core.nodes import Declared, Expect, Expr, For, Global, Local, Opaque, Sequence, Variable
from xqtype.syntax.limits import CHARACTERS_BETWEEN_CHECKPOINTS, Checkpoint, carry_on
from xqtype.syntax.tree import Node, Span, Tree
from xqtype.types.common import ANYTHING
from xqtype.types.names import QName

Rule = Callable[["Scope", Node], Expr]
"""Lowers one kind of syntax node."""

_SUGGESTED_LOCALS = 40


class Scope(Resolver):
    def __init__(
        self, text: str, context: StaticContext, rules: Mapping[str, Rule], fallback: Rule
    ) -> None:
        super().__init__(context)
        self.text = text
        self.rules = rules
        self.fallback = fallback
        self.locals: dict[QName, Variable] = {}
        self._hidden: list[tuple[QName, Variable | None]] = []
        """For each binding in force, what its name meant before."""
        self.checkpoint: Checkpoint = carry_on
        self._next_checkpoint = CHARACTERS_BETWEEN_CHECKPOINTS
        self.variables: list[Variable] = []
        self.references: list[Reference] = []
        self.expectations: dict[int, list[Declared]] = {}
        """The `expect` directives that nothing has taken yet, by the offset of the next token."""

    def lower(self, tree: Tree) -> Expr:
        if type(tree) is not Node:
            return Opaque(span_of(tree), ANYTHING)
        if tree.start > self._next_checkpoint:
            self._next_checkpoint = tree.start + CHARACTERS_BETWEEN_CHECKPOINTS
            self.checkpoint()
        return self.rules.get(tree.kind, self.fallback)(self, tree)

    def operands(self, tree: Node) -> tuple[Expr, ...]:
        return tuple([self.lower(each) for each in tree.operands])

    def last_operand(self, tree: Node) -> Expr:
        """The expression that a node ends in, as after `return`."""
        return self.lower(tree.children[-1])

    def enclosed(self, tree: Node) -> Expr:
        """What stands between two brackets of any kind. Nothing there is the empty sequence."""
        if len(tree.children) == 2:
            return Sequence(span_of(tree), ())
        return self.lower(tree.children[1])

    def source(self, where: Tree | Span) -> str:
        return self.text[where.start : where.end]

    @contextmanager
    def nested(self) -> Iterator[None]:
        """The variables that are bound within go out of scope at the end."""
        depth = len(self._hidden)
        yield
        while len(self._hidden) > depth:
            name, outer = self._hidden.pop()
            if outer:
                self.locals[name] = outer
            else:
                del self.locals[name]

    def variable(self, tree: Node, declared: Declared | None = None) -> Variable:
        """A new variable for a `variable` node. It is not in scope until it is bound."""
        name = self.resolve(tree.token_at(-1)) or QName("", self.source(tree))
        variable = Variable(span_of(tree), name, declared)
        self.variables.append(variable)
        return variable

    def bind(self, variable: Variable) -> Variable:
        self._hidden.append((variable.name, self.locals.get(variable.name)))
        self.locals[variable.name] = variable
        return variable

    def bind_in(self, owner: Node) -> Variable:
        """Bind the first variable of a node, with the type that follows it."""
        variable = owner.node("variable")
        assert variable
        return self.bind(self.variable(variable, declared_in(self, owner)))

    def refer(self, tree: Node) -> Expr:
        """A use of `$name`."""
        span = span_of(tree)
        name = self.resolve(tree.token_at(-1))
        if name is None:
            return Opaque(span, ANYTHING)
        if variable := self.locals.get(name):
            variable.uses += 1
            return Local(span, variable)
        name = self.global_name(name)
        nearby = islice(reversed(self.locals.values()), _SUGGESTED_LOCALS)
        written = tuple([self.source(each.span) for each in nearby])
        self.references.append(Reference(span, (name, None), written))
        return Global(span, name)

    def global_name(self, name: QName) -> QName:
        return name if name.uri else QName(self.context.variable_namespace, name.local)

    def take_expectations(self, offset: int) -> list[Declared]:
        return self.expectations.pop(offset, [])


def hidden(span: Span, name: str) -> Variable:
    """A variable that the author did not write, and cannot refer to."""
    return Variable(Span(span.start, span.start), QName("", name), uses=1)


def each_item(variable: Variable, source: Expr, position: Variable | None = None) -> For:
    """A loop that the author did not write, so its keyword has no width."""
    return For(source.span, Span(source.span.start, source.span.start), variable, source, position)


def expecting(expr: Expr, expectations: list[Declared]) -> Expr:
    for expected in expectations:
        expr = Expect(expr.span, expr, expected)
    return expr
