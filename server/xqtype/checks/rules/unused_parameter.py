from collections.abc import Iterator

from xqtype.checks.findings import Finding, Severity
from xqtype.checks.rule import Rule
from xqtype.checks.rules.unused_variable import mark_unused, unused_locals
from xqtype.checks.subject import Subject

RULE = Rule(
    "unused-parameter",
    "A function never reads one of its parameters.",
    why="Callers compute a value for nothing, or the body reads the wrong one. It is only a hint, "
    "because a framework or a higher-order function often dictates the parameters. Names that "
    "start with `_` are not reported.",
    example="declare function local:first($a, $b) { $a };\nlocal:first(1, 2)",
    advice="Remove it, or let the quick fix start its name with `_`.",
    severity=Severity.HINT,
    unnecessary=True,
)


def check(subject: Subject) -> Iterator[Finding]:
    if subject.lowered.code is None:
        return
    for variable, around in unused_locals(subject):
        if around[-1].kind == "param":
            message = f"The parameter `{subject.source(variable.span)}` is never used."
            yield RULE.at(variable.span, message, mark_unused(variable))
