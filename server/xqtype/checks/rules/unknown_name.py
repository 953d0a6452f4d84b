from collections.abc import Iterator
from typing import TYPE_CHECKING

from xqtype.checks import repairs
from xqtype.checks.findings import Finding, Severity
from xqtype.checks.rule import Rule
from xqtype.checks.rules.dead_path import head_of
from xqtype.checks.subject import Subject, Typing
from xqtype.core.nodes import Step
from xqtype.core.spelling import did_you_mean
from xqtype.types.axis import Axis
from xqtype.types.model import Type

if TYPE_CHECKING:
    from xqtype.schema.grammar import Grammar

RULE = Rule(
    "unknown-name",
    "A name test is in a schema's namespace, but the schema declares that name nowhere.",
    why="This finds misspelt steps where nothing is known of the nodes that they start from, as "
    "in a library function whose parameters have no types.",
    example='(: xqtype: schema "people.dtd" :)\n'
    "declare function local:names($anything) { $anything/persname };\n"
    "local:names(/people)",
    files={"people.dtd": "<!ELEMENT people (persName*)>\n<!ELEMENT persName (#PCDATA)>"},
    advice="The quick fixes write the nearest name, the missing `@` or the missing prefix.",
    severity=Severity.WARNING,
)


def check(subject: Subject, typing: Typing) -> Iterator[Finding]:
    unknown_names = typing.inference.unknown_names
    grammar = subject.surroundings.grammar if unknown_names else None
    if grammar is None:
        return
    for unknown in unknown_names:
        step = unknown.step
        found = _repairs(subject, step, grammar, typing.inference.focus.get(step))
        what = f"{step.axis.principal_kind.value} `{subject.source(step.test_span)}`"
        message = (
            f"The {what} is not in the samples."
            if grammar.origin.guessed
            else f"{grammar.origin.title} declares no {what}."
        )
        message += did_you_mean(found[0].text if found else None)
        yield RULE.at(head_of(step), message, *repairs.fixes(found))


def _repairs(
    subject: Subject, step: Step, grammar: "Grammar", context: Type | None
) -> list[repairs.Repair]:
    """From the names that can stand here if that is known, and else from all in the grammar."""
    if context is not None:
        nearby = repairs.names_near(step, context)
        if found := repairs.repairs(subject, step, nearby, context):
            return found
    names = sorted(grammar.element_names), sorted(grammar.attribute_names)
    anywhere = repairs.Nearby(*(reversed(names) if step.axis is Axis.ATTRIBUTE else names))
    return repairs.repairs(subject, step, anywhere, None)
