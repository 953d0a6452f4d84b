from collections.abc import Iterator, Mapping

from xqtype.checks.findings import Edit, Finding, Fix, Placed, Severity, removal
from xqtype.checks.rule import Rule
from xqtype.checks.subject import Subject
from xqtype.checks.usage import Usage, is_marked_unused
from xqtype.core.declarations import LoweredUnit, VariableDeclaration
from xqtype.core.header import Header
from xqtype.core.nodes import Span, Variable
from xqtype.syntax.tree import Node
from xqtype.syntax.unit import Unit

RULE = Rule(
    "unused-variable",
    "A variable is bound, and never read.",
    why="Often another variable was written in its place. A processor may also skip the value of "
    "an unused `let`, with any side effect that it has. Not reported: a variable that only "
    "drives a loop or a window, an external or public one, and a name that starts with `_`.",
    example="let $total := 1 + 2\nreturn 3",
    advice="Remove it, or start its name with `_`. Both are quick fixes.",
    severity=Severity.WARNING,
    unnecessary=True,
)

_NEEDED_BY_SYNTAX = ("param", "for_binding", "quantified_binding", "window_clause", "copy_binding")


def check_locals(subject: Subject) -> Iterator[Finding]:
    for variable, around in unused_locals(subject):
        if around[-1].kind not in _NEEDED_BY_SYNTAX:
            message = f"`{subject.source(variable.span)}` is never used."
            yield RULE.at(variable.span, message, _remove_binding(around), mark_unused(variable))


def check_globals(
    header: Header, lowered: Mapping[Unit, LoweredUnit], usage: Usage
) -> Iterator[Placed]:
    for unit, each in lowered.items():
        variable = each.declaration
        if (
            isinstance(variable, VariableDeclaration)
            and (variable.private or header.target_namespace is None)
            and each.symbol not in usage.symbols
            and not (variable.external or is_marked_unused(variable.name.local))
        ):
            message = f"`{unit.text[slice(*variable.name_span)]}` is never used."
            fix = removal("Remove the variable", variable.span)
            yield unit, RULE.at(variable.name_span, message, fix)


def unused_locals(subject: Subject) -> Iterator[tuple[Variable, list[Node]]]:
    """Each with the syntax nodes around it, outermost first."""
    if subject.unit.errors:
        return
    for variable in subject.lowered.variables:
        if not variable.uses and not is_marked_unused(variable.name.local):
            path = subject.unit.tree.path_to(variable.span.start)
            yield variable, [each for each in path if isinstance(each, Node)][:-1]


def mark_unused(variable: Variable) -> Fix:
    start = variable.span.end - len(variable.name.local)
    return Fix(f"Rename to `$_{variable.name.local}`", (Edit(Span(start, start), "_"),))


def _remove_binding(around: list[Node]) -> Fix | None:
    """Drop a `let` binding, unless the FLWOR cannot do without its clause."""
    if around[-1].kind != "let_binding":
        return None
    *_, flwor, clause, binding = around
    siblings = clause.children
    at = siblings.index(binding)
    if len(siblings) == 2:
        rest = [each for each in flwor.children if each is not clause]
        if rest[0].kind not in ("for_clause", "let_clause", "window_clause"):
            return None
        span = Span(clause.start, clause.end)
    elif at == 1:
        span = Span(binding.start, siblings[at + 2].start)
    else:
        span = Span(siblings[at - 1].start, binding.end)
    return removal("Remove the variable", span)
