"""A function that is passed to a built-in, typed by what the built-in passes to it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from xqtype.core import nodes as core
from xqtype.infer.call_site import CallSite
from xqtype.infer.rules.functions import inline_result, parameter_types
from xqtype.infer.walk import Task
from xqtype.infer.widening import shallow
from xqtype.types.algebra import factor, prime
from xqtype.types.common import ANYTHING
from xqtype.types.matching import matching
from xqtype.types.model import NONE, Closure, Function, Type
from xqtype.types.refinements import plain
from xqtype.types.regex import choice, items, star
from xqtype.types.subtyping import as_function, is_readily_subtype


@dataclass(slots=True)
class Callback:
    site: CallSite
    index: int
    _functions: list[Function] | None = None

    def __call__(self, *arguments: Type) -> Type:
        walk, written = self.site.walk, self.site.written(self.index)
        if isinstance(written, core.InlineFunction) and len(written.parameters) == len(arguments):
            # The built-in is the only caller, so the body is typed with what it really gets.
            function = Closure(parameter_types(written), inline_result(walk, written, arguments))
            walk.note(written, function)
            self.site.typed[self.index] = function
            return self._call(function, arguments)
        return choice(*[self._call(each, arguments) for each in self._candidates(len(arguments))])

    def require_of_each(self, position: int, arity: int) -> None:
        """Every item of the first argument is passed on, so one bad item is enough to fail."""
        site, written = self.site, self.site.written(self.index)
        if isinstance(written, core.InlineFunction):
            accepted = parameter_types(written)[position : position + 1]
        else:
            accepted = tuple((each.parameters or ())[position] for each in self._candidates(arity))
        if len(accepted) == 1 and accepted[0].high:
            each = star(prime(accepted[0]))
            wanted = site.requirement("what goes to the callback", each)
            if site.walk.converted(site.written(0), site[0], wanted, each) is NONE:
                site.typed[0] = NONE

    def _candidates(self, arity: int) -> list[Function]:
        if self._functions is None:
            found = self.site.walk.type_of(self.site.written(self.index))
            self.site.accept(self.index, found)
            fitting = matching(found, Function((ANYTHING,) * arity, ANYTHING))
            self._functions = [as_function(each) for each in items(fitting)]
        return self._functions

    def _call(self, function: Function, arguments: tuple[Type, ...]) -> Type:
        site, written = self.site, self.site.written(self.index)
        pairs = zip(arguments, function.parameters or (), strict=True)
        for number, (found, required) in enumerate(pairs, 1):
            wanted = site.requirement(f"argument {number} of the callback", required)
            site.walk.converted(written, found, replace(wanted, source=None), required)
        declared = site.signature.parameters[self.index].type
        required = declared.result if isinstance(declared, Function) else ANYTHING
        wanted = site.requirement("the result of the callback", required)
        return site.walk.converted(written, function.result, wanted, required)


def fold(task: Task, zero: Type, may_be_empty: bool, step: Callable[[Type], Type]) -> Type:
    """The accumulator after any number of steps: a fixed point, widened until it is reached."""
    reachable = plain(zero)
    task.extrapolated = True
    for widen in (plain, plain, lambda type_: factor(shallow(plain(type_), 1)), lambda _: ANYTHING):
        after = step(reachable)
        if reachable is ANYTHING or is_readily_subtype(after, reachable, task.budget):
            break
        reachable = widen(choice(reachable, after))
    else:
        after = step(reachable)
    return choice(after, zero if may_be_empty else NONE)
