from collections.abc import Iterator

from xqtype.checks.findings import Finding, Severity, removal
from xqtype.checks.rule import Rule
from xqtype.checks.subject import Subject, Typing
from xqtype.core.nodes import TypeCase
from xqtype.infer.facts import UnreachableCase
from xqtype.syntax.tree import Node, Span
from xqtype.types.axes.reach import nodes_in
from xqtype.types.declarations import origin_of

RULE = Rule(
    "unreachable-case",
    "No value reaches a `typeswitch` case.",
    why="Either the operand never has that type, or an earlier case takes all that has. A "
    "`default` is never reported, because the syntax requires one.",
    example="declare variable $n as node() external;\n"
    "typeswitch ($n)\n"
    '  case element() return "element"\n'
    '  case element(title) return "title"\n'
    '  default return "other"',
    advice="Put the narrower case first. The quick fix removes the case.",
    severity=Severity.WARNING,
    unnecessary=True,
)


def check(subject: Subject, typing: Typing) -> Iterator[Finding]:
    for fact in typing.inference.unreachable_cases:
        case = fact.case
        if case.tests:
            fix = removal("Remove the case", case.span) if _has_rivals(subject, case) else None
            yield RULE.at(Span(case.span.start, case.tests[-1].span.end), _why(subject, fact), fix)


def _why(subject: Subject, fact: UnreachableCase) -> str:
    tests = fact.case.tests
    tested = subject.source(Span(tests[0].span.start, tests[-1].span.end))
    origins = filter(None, map(origin_of, nodes_in(fact.operand)))
    opening = (
        "A value for this case is not in the samples"
        if any(origin.guessed for origin in origins)
        else "No value reaches this case"
    )
    operand = subject.show(fact.operand)
    return f"{opening}: of `{operand}`, nothing that earlier cases leave is `{tested}`."


def _has_rivals(subject: Subject, case: TypeCase) -> bool:
    """Whether the `typeswitch` would still have a case without this one."""
    around = subject.unit.tree.path_to(case.span.start)
    switches = [
        each for each in around if isinstance(each, Node) and each.kind == "typeswitch_expr"
    ]
    return bool(switches) and len(switches[-1].nodes("typeswitch_case")) > 1
