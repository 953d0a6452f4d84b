from collections.abc import Iterator

from xqtype.checks.findings import (
    Edit,
    Finding,
    Fix,
    Related,
    Severity,
    directive_before,
    finding,
)
from xqtype.checks.rule import Rule
from xqtype.checks.subject import Subject, Typing
from xqtype.core.declarations import QueryBody
from xqtype.core.nodes import Expect, Flwor
from xqtype.core.walk import descendants
from xqtype.infer.facts import ImpreciseLoop
from xqtype.syntax.tree import Span

RULE = Rule(
    "imprecise-for",
    "The W3C rule gives a `for` a strictly larger type than μXQ+ does.",
    why="The W3C rule types the body once, for any item, and so forgets order and counts. A "
    "processor with static typing may then reject the query, though it is correct. This is a "
    "warning where only the W3C type breaks an `expect` or a declared type. Loops over atomic "
    "values of one type are not reported.",
    example="(: xqtype: $db as b[], c[], b[]* :)\n"
    "declare variable $db external;\n"
    "for $x in $db return $x",
    advice="One quick fix flags the loop with an `expect` directive that holds the precise type, "
    "which is checked from then on. The other silences the finding.",
    severity=Severity.HINT,
)

_IGNORE = f"ignore[{RULE.code}]"


def check(subject: Subject, typing: Typing) -> Iterator[Finding]:
    for loop in typing.loops:
        keyword = loop.clause.keyword
        if keyword.start == keyword.end:
            continue  # The loop stands for other syntax.
        message = (
            f"The W3C rule lets this loop return `{subject.show_value(loop.witness)}`, which μXQ+ "
            f"rules out. The μXQ+ type is `{subject.show(loop.precise)}`, and the W3C type is "
            f"`{subject.show(loop.w3c)}`."
        )
        severity, related = RULE.severity, None
        if loop.breaks:
            message += f" That does not fit `{subject.show(loop.breaks.type)}`."
            severity = Severity.WARNING
            related = Related("Only the μXQ+ type fits this.", loop.breaks.span)
        silence = Fix("Silence this finding", (directive_before(keyword.start, _IGNORE),))
        span = Span(keyword.start, loop.clause.variable.span.end)
        yield finding(span, RULE.code, severity, message, related, _flag(subject, loop), silence)


def _flag(subject: Subject, loop: ImpreciseLoop) -> Fix | None:
    """Put an `expect` before the FLWOR, unless it has one or its type is too long to read."""
    precise = subject.directive_type(loop.whole)
    if precise is None or _is_flagged(subject, loop.flwor):
        return None
    start, end = loop.flwor.span
    edits: tuple[Edit, ...] = (directive_before(start, f"expect {precise}"),)
    if _opens_longer_body(subject, loop.flwor):
        edits = (Edit(Span(start, start), f"({edits[0].text} "), Edit(Span(end, end), ")"))
    return Fix(f"Flag the loop: expect {subject.show(loop.whole)}", edits, preferred=True)


def _is_flagged(subject: Subject, flwor: Flwor) -> bool:
    code = subject.lowered.code
    return code is not None and any(
        isinstance(each, Expect) and each.operand is flwor for each in descendants(code)
    )


def _opens_longer_body(subject: Subject, flwor: Flwor) -> bool:
    """Whether a directive before the FLWOR would be taken for the whole query body."""
    body = subject.lowered.declaration
    if not isinstance(body, QueryBody):
        return False
    return body.span.start == flwor.span.start and body.span.end > flwor.span.end
