from collections.abc import Iterable, Iterator, Mapping

from xqtype.checks.findings import Edit, Finding, Fix, Placed, Severity, removal
from xqtype.checks.rule import Rule
from xqtype.checks.subject import Subject
from xqtype.checks.usage import Usage, is_marked_unused, reflects
from xqtype.core.declarations import LoweredUnit, Symbol, VariableDeclaration
from xqtype.core.dialects import STANDARD_NAMESPACES
from xqtype.core.header import Header
from xqtype.core.nodes import Variable
from xqtype.syntax.tree import Node, Span
from xqtype.syntax.unit import Unit
from xqtype.types.names import FN, QName

RULE = Rule(
    "unused-variable",
    "A variable is bound, and never read.",
    why="Often another variable was written in its place. A processor may also skip the value of "
    "an unused `let`, with any side effect that it has. Not reported: a variable that only "
    "drives a loop or a window, an external or public one, a name that starts with `_`, and in "
    "an engine's dialect a `let` whose value may have a side effect.",
    example="let $total := 1 + 2\nreturn 3",
    advice="Remove it, or start its name with `_`. Both are quick fixes.",
    severity=Severity.WARNING,
    unnecessary=True,
)

_ERROR = QName(FN, "error")
_NEEDED_BY_SYNTAX = (
    *("param", "for_binding", "quantified_binding", "window_clause", "copy_binding"),
    *("member_binding", "key_variable", "value_variable", "pattern_variable"),
    *("catch_variable_clause", "catch_parameters"),
)


def check_locals(subject: Subject) -> Iterator[Finding]:
    for variable, around in unused_locals(subject):
        if around[-1].kind not in _NEEDED_BY_SYNTAX and not _may_act(subject, around[-1]):
            message = f"`{subject.source(variable.span)}` is never used."
            yield RULE.at(variable.span, message, _remove_binding(around), mark_unused(variable))


def _may_act(subject: Subject, binding: Node) -> bool:
    """On the engines, `let $done := f()` is how to call a function for its side effect."""
    if subject.context.dialect == "w3c" or binding.kind != "let_binding":
        return False
    called = (
        each.symbol[0]
        for each in subject.lowered.references
        if each.symbol[1] is not None and binding.start <= each.span.start < binding.end
    )
    return any(name.uri not in STANDARD_NAMESPACES or name == _ERROR for name in called) or any(
        each.kind in ("exist_update", "dynamic_call") for each in binding.walk()
    )


def check_globals(
    header: Header, lowered: Mapping[Unit, LoweredUnit], usage: Usage
) -> Iterator[Placed]:
    for unit, each in lowered.items():
        variable = each.declaration
        if (
            isinstance(variable, VariableDeclaration)
            and (variable.private or header.target_namespace is None)
            and each.symbol not in usage.symbols
            and not _may_be_evaluated(header.dialect, usage.symbols)
            and not (variable.external or is_marked_unused(variable.name.local))
        ):
            message = f"`{unit.text[slice(*variable.name_span)]}` is never used."
            fix = removal("Remove the variable", variable.span)
            yield unit, RULE.at(variable.name_span, message, fix)


def unused_locals(subject: Subject) -> Iterator[tuple[Variable, list[Node]]]:
    """Each with the syntax nodes around it, outermost first."""
    symbols = (each.symbol for each in subject.lowered.references)
    if subject.unit.errors or _may_be_evaluated(subject.context.dialect, symbols):
        return
    for variable in subject.lowered.variables:
        if not variable.uses and not is_marked_unused(variable.name.local):
            path = subject.unit.tree.path_to(variable.span.start)
            yield variable, [each for each in path if isinstance(each, Node)][:-1]


def _may_be_evaluated(dialect: str, symbols: Iterable[Symbol]) -> bool:
    """Code in a string sees the variables around it, in eXist-db and MarkLogic."""
    return dialect in ("exist", "marklogic") and reflects(symbols)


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
        opening = flwor.children[flwor.children[0] is clause]
        if opening.kind not in ("for_clause", "let_clause", "window_clause"):
            return None
        span = Span(clause.start, clause.end)
    elif at == 1:
        span = Span(binding.start, siblings[at + 2].start)
    else:
        span = Span(siblings[at - 1].start, binding.end)
    return removal("Remove the variable", span)
