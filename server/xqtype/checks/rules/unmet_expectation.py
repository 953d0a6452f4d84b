from collections.abc import Iterator

from xqtype.checks.findings import Edit, Finding, Fix, Related, Severity, finding
from xqtype.checks.rule import Rule
from xqtype.checks.subject import Subject, Typing
from xqtype.infer.facts import UnmetExpectation

RULE = Rule(
    "unmet-expectation",
    "The μXQ+ type of an expression does not fit the `expect` directive before it.",
    why="An `expect` is a promise about order, counts and content that XQuery's own types cannot "
    "state. The message shows a smallest value that the code may return and the promise rules out.",
    example="(: xqtype: expect a[], b[] :)\nfor $x in (<b/>, <a/>) return $x",
    advice="Mend the code, or let the quick fix write the type that it has now.",
)


def check(subject: Subject, typing: Typing) -> Iterator[Finding]:
    for unmet in typing.inference.unmet_expectations:
        message = (
            f"The type `{subject.show(unmet.found)}` does not fit the expected "
            f"`{subject.show(unmet.expected.type)}`: it admits "
            f"`{subject.show_value(unmet.witness)}`."
        )
        related = Related("The expectation stands here.", unmet.expected.span)
        severity = RULE.severity
        if _rests_on_samples(typing, unmet):
            severity, message = Severity.WARNING, f"{message} That is a guess from the samples."
        yield finding(unmet.span, RULE.code, severity, message, related, _accept(subject, unmet))


def _rests_on_samples(typing: Typing, unmet: UnmetExpectation) -> bool:
    proved = typing.without_guesses().unmet_expectations
    return not any(each.expected is unmet.expected and each.found is unmet.found for each in proved)


def _accept(subject: Subject, unmet: UnmetExpectation) -> Fix | None:
    found = subject.directive_type(unmet.found)
    if found is None:
        return None
    return Fix(f"Expect {subject.show(unmet.found)}", (Edit(unmet.expected.span, found),))
