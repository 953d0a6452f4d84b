from collections.abc import Iterator, Mapping

from xqtype.checks.findings import Placed, Severity, removal
from xqtype.checks.rule import Rule
from xqtype.checks.usage import Usage, is_marked_unused, reflects
from xqtype.core.declarations import FunctionDeclaration, LoweredUnit
from xqtype.syntax.unit import Unit
from xqtype.types.names import XQUERY

RULE = Rule(
    "unused-function",
    "Nothing but itself calls a `%private` function.",
    why="No other module can call it either. Not reported: a function with an annotation that a "
    "framework may look for, a name that starts with `_`, and any in a module that calls "
    "`function-lookup` or an engine's like of it.",
    example="declare %private function local:helper() { 1 };\n2",
    advice="The quick fix removes it.",
    severity=Severity.WARNING,
    unnecessary=True,
)


def check(lowered: Mapping[Unit, LoweredUnit], usage: Usage) -> Iterator[Placed]:
    if reflects(usage.symbols):
        return
    for unit, each in lowered.items():
        function = each.declaration
        if (
            isinstance(function, FunctionDeclaration)
            and function.signature.private
            and each.symbol not in usage.symbols
            and all(annotation.uri == XQUERY for annotation in function.annotations)
            and not is_marked_unused(function.signature.name.local)
        ):
            name = unit.text[slice(*function.name_span)]
            message = f"The private function `{name}` is never called."
            fix = removal("Remove the function", function.span)
            yield unit, RULE.at(function.name_span, message, fix)
