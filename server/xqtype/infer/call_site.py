"""A call by name, with its arguments typed and converted on demand."""

from collections.abc import Callable
from dataclasses import dataclass, field

from xqtype.core import nodes as core
from xqtype.core.catalog.functions import builtin_signature
from xqtype.core.declarations import Signature
from xqtype.infer.dialects import conversion, maps_over
from xqtype.infer.facts import Requirement
from xqtype.infer.walk import Walk
from xqtype.types.algebra import prime
from xqtype.types.common import ANYTHING, ITEM
from xqtype.types.model import Type
from xqtype.types.names import FN
from xqtype.types.printing import show_name
from xqtype.types.regex import repeat

_ARGUMENT = "an argument"


@dataclass(slots=True)
class CallSite:
    walk: Walk
    expr: core.Call
    signature: Signature
    focus: Type = ITEM
    """The context item, converted, if the function reads it in place of an argument."""
    typed: dict[int, Type] = field(default_factory=dict)
    mapped: list[Type] = field(default_factory=list)
    """The arguments for each of whose items MarkLogic makes a call."""

    @property
    def arity(self) -> int:
        return len(self.expr.arguments)

    @property
    def name(self) -> str:
        name = self.signature.name
        return name.local if name.uri == FN else show_name(name, self.walk.context.prefixes)

    @property
    def declared(self) -> Type:
        return self.signature.returns or ANYTHING

    def written(self, index: int) -> core.Expr:
        argument = self.expr.arguments[index]
        assert argument is not None, "a partial application has no result of its own"
        return argument

    def __getitem__(self, index: int) -> Type:
        """An argument after conversion. One past the last is the context item."""
        if index not in self.typed:
            if index == len(self.expr.arguments):
                return self.focus
            return self.accept(index, self.walk.type_of(self.written(index)))
        return self.typed[index]

    def accept(self, index: int, found: Type) -> Type:
        """Convert an argument that has this type."""
        position = self.position(index) if self.expr.keywords else index
        required = ANYTHING if position is None else self.signature.parameters[position].type
        if required is not ANYTHING:
            found = self._converted(index, found, required)
        self.typed[index] = found
        return found

    def _converted(self, index: int, found: Type, required: Type) -> Type:
        """Most arguments fit, and then it is a waste to word the requirement."""
        walk, argument = self.walk, self.expr.arguments[index]
        assert argument
        if walk.context.maps_functions and maps_over(found, required):
            self.mapped.append(found)
            found = prime(found)
        outcome = conversion(walk.context, argument, found, required)
        if outcome.risk:
            wanted = self.requirement(f"argument {index + 1}", required)
            wanted.topic = _ARGUMENT
            return walk.check(argument, wanted, outcome, found)
        if walk.recorder:
            walk.recorder.passed.add((argument, _ARGUMENT))
        return outcome.type

    def position(self, index: int) -> int | None:
        """Which parameter an argument is for. None if its keyword names none."""
        first_keyword = self.arity - len(self.expr.keywords)
        if index < first_keyword:
            return index
        names = [each.name for each in self.signature.parameters]
        keyword = self.expr.keywords[index - first_keyword]
        return names.index(keyword) if keyword in names else None

    def by_parameter(self) -> list[Type]:
        """What each parameter is given. A default value is only known to have the declared type."""
        arguments = self.all_arguments()
        if not self.expr.keywords and self.arity == len(self.signature.parameters):
            return arguments
        given = {self.position(index): each for index, each in enumerate(arguments)}
        return [given.get(index, each.type) for index, each in enumerate(self.signature.parameters)]

    def over_all_calls(self, result: Type) -> Type:
        for argument in self.mapped:
            result = repeat(result, argument.low, argument.high)
        return result

    def all_arguments(self) -> list[Type]:
        typed, found = self.typed, []
        for index, argument in enumerate(self.expr.arguments):
            if argument:
                found.append(typed.get(index) or self.accept(index, self.walk.type_of(argument)))
        return found

    def requirement(self, part: str, required: Type | str, code: str = "XPTY0004") -> Requirement:
        return Requirement(f"{part} of `{self.name}`", required, code, self.signature.symbol)

    def require_focus(self, focus: Type) -> None:
        """`name()` is `name(.)`. But `string-length()` takes the string value of anything."""
        longer = builtin_signature(self.signature.name, self.arity + 1, self.walk.context)
        if longer and self.signature.name.local not in ("string-length", "normalize-space"):
            required = longer.parameters[-1].type
            wanted = self.requirement("the context item", required)
            self.focus = self.walk.converted(self.expr, focus, wanted, required)


Rule = Callable[[CallSite], Type]
"""The result of one built-in function."""
