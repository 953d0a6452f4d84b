"""One call of a built-in function, as its rule sees it."""

from collections.abc import Callable
from dataclasses import dataclass

from xqtype.analysis.footprint.model import Aspect
from xqtype.analysis.footprint.paths import navigate
from xqtype.analysis.footprint.scope import Arguments, Scope
from xqtype.analysis.footprint.shapes import Label
from xqtype.analysis.footprint.values import (
    ATOMIC,
    Value,
)
from xqtype.core.declarations import Signature
from xqtype.core.nodes import Call, Expr, FunctionReference, Literal
from xqtype.types.axis import Axis


@dataclass(frozen=True, slots=True)
class BuiltinCall:
    scope: Scope
    expr: Call | FunctionReference
    signature: Signature
    arguments: Arguments
    invoker: Callable[[Scope, Expr, Value, Arguments | Value], Value]

    def read(self, value: Value, aspect: Aspect) -> Value:
        self.scope.read(self.expr, value, aspect)
        return ATOMIC

    def navigate(self, start: Value, axis: Axis, *test: Label) -> Value:
        return navigate(self.scope, self.expr, start, axis, frozenset(test))

    def invoke(self, function: Value, arguments: Arguments | Value) -> Value:
        return self.invoker(self.scope, self.expr, function, arguments)

    @property
    def literal(self) -> str | None:
        """The first argument, if it is written as a string."""
        match self.expr:
            case Call(arguments=(Literal(value=str(text)), *_)):
                return text
        return None


Rule = Callable[[BuiltinCall], Value]
