"""Gives each directive of a unit its meaning, and ties it to the code that it stands before."""

from collections.abc import Iterable

from xqtype.core.declarations import StaticError
from xqtype.core.directives import (
    INVALID,
    ContextDirective,
    Directive,
    ExpectDirective,
    Text,
    TypeDirective,
    VariableDirective,
)
from xqtype.core.lowering.scope import Scope
from xqtype.core.nodes import Declared
from xqtype.core.spelling import did_you_mean, nearest
from xqtype.syntax.tree import Span, Token
from xqtype.syntax.unit import Unit
from xqtype.types.names import QName
from xqtype.types.reading import NotationError, read_type


class Assumptions:
    """The `$name as` directives of a unit. Each must be taken by the declaration there."""

    def __init__(self, scope: Scope, directives: Iterable[VariableDirective]) -> None:
        self._scope = scope
        self._pending: list[tuple[QName, Text, Declared]] = []
        self._offered: dict[QName, str] = {}
        for each in directives:
            name = scope.resolve(Token("QNAME", each.name.value, *each.name.span))
            declared = _read(scope, each.notation)
            if name and declared:
                self._pending.append((name, each.name, declared))

    def take(self, name: QName, span: Span) -> Declared | None:
        """The type that is assumed for the variable that is bound at this span."""
        self._offered[name] = self._scope.source(span).removeprefix("$")
        for index, (assumed, _, declared) in enumerate(self._pending):
            if assumed == name:
                del self._pending[index]
                return declared
        return None

    def report_untaken(self) -> None:
        for name, written, _ in self._pending:
            meant = None if name in self._offered else nearest(name.local, self._offered.values())
            message = (
                f"Another directive already gives `${written.value}` a type."
                if name in self._offered
                else f"This directive must stand before an external variable `${written.value}`, "
                f"or a function with that parameter.{did_you_mean(meant and '$' + meant)}"
            )
            self._scope.errors.append(StaticError(written.span, INVALID, message, meant))


def enter_directives(scope: Scope, unit: Unit, directives: list[Directive]) -> Assumptions:
    """Read the types in the directives, and leave each `expect` for the code after it to take."""
    for directive in directives:
        match directive:
            case ExpectDirective(span, notation) if expected := _read(scope, notation):
                scope.expectations.setdefault(_next_token(unit, span.end), []).append(expected)
            case TypeDirective(notation=notation) | ContextDirective(notation=notation):
                _note_prefixes(scope, notation)
                if error := scope.context.directive_errors.get(directive):
                    _report(scope, notation, error)
    return Assumptions(scope, [each for each in directives if isinstance(each, VariableDirective)])


def report_untaken_expectations(scope: Scope) -> None:
    message = "An `expect` must stand right before a function, a FLWOR or the query body."
    for expectations in scope.expectations.values():
        for expected in expectations:
            scope.error(expected.span, INVALID, message)


def _read(scope: Scope, notation: Text) -> Declared | None:
    _note_prefixes(scope, notation)
    try:
        return Declared(notation.span, read_type(notation.value, scope.context.notation_scope))
    except NotationError as error:
        _report(scope, notation, error)
        return None


def _note_prefixes(scope: Scope, notation: Text) -> None:
    scope.note_prefixes_in(notation.value.translate(str.maketrans("[(,|", "    ")))


def _report(scope: Scope, notation: Text, error: NotationError) -> None:
    start = notation.start + min(error.offset, len(notation.value) - 1)
    scope.error(Span(start, notation.span.end), INVALID, error.message)


def _next_token(unit: Unit, offset: int) -> int:
    """Where the code goes on, after any white space and comments."""
    ends = {comment.start: comment.end for comment in unit.comments}
    while offset in ends or unit.text[offset : offset + 1].isspace():
        offset = ends.get(offset, offset + 1)
    return offset
