from collections.abc import Iterator
from dataclasses import replace

from xqtype.checks import repairs
from xqtype.checks.findings import Finding, Severity
from xqtype.checks.rule import Rule
from xqtype.checks.subject import Subject, Typing
from xqtype.core.nodes import Step
from xqtype.core.spelling import did_you_mean
from xqtype.infer.facts import DeadStep
from xqtype.syntax.tree import Span
from xqtype.types.axes.reach import nodes_in
from xqtype.types.axis import Axis
from xqtype.types.declarations import origin_of
from xqtype.types.model import Kind, Node
from xqtype.types.printing import show_name

RULE = Rule(
    "dead-path",
    "A step selects nothing from any of the nodes that reach it.",
    why="A misspelt or misplaced step is no error to a processor: it silently returns the empty "
    "sequence. If the schema was guessed from samples, the step is only known not to be in them. "
    "In an engine's dialect, a step into literal XML with no near name is only a hint: it usually "
    "looks for an optional setting.",
    example='(: xqtype: schema "site.dtd" :)\n/site/person',
    files={
        "site.dtd": "<!ELEMENT site (people)>\n<!ELEMENT people (person*)>\n<!ELEMENT person EMPTY>"
    },
    advice="The quick fixes write the nearest name, the missing steps, the missing `@` or the "
    "missing prefix.",
    severity=Severity.WARNING,
)

_MOST_NAMED = 3
_RELATIVES = {
    Axis.DESCENDANT_OR_SELF: "descendant",
    Axis.ANCESTOR_OR_SELF: "ancestor",
    Axis.FOLLOWING: "following node",
    Axis.PRECEDING: "preceding node",
}


def check(subject: Subject, typing: Typing) -> Iterator[Finding]:
    for dead in typing.inference.dead_steps:
        step = dead.step
        nearby = repairs.names_near(step, dead.context)
        found = repairs.repairs(subject, step, nearby, dead.context)
        message = _message(subject, dead) + did_you_mean(found[0].text if found else None)
        message += _root_advice(subject, dead)
        result = RULE.at(head_of(step), message, *repairs.fixes(found))
        is_suspect = found or not _probes_settings(subject, dead)
        yield result if is_suspect else replace(result, severity=Severity.HINT)


def _root_advice(subject: Subject, dead: DeadStep) -> str:
    """A schema may let one element hold another that is the root of most documents."""
    grammar, test = subject.surroundings.grammar, dead.step.test
    name = test.name.name if isinstance(test, Node) and test.kind is Kind.ELEMENT else None
    is_top = all(each.kind is Kind.DOCUMENT for each in nodes_in(dead.context))
    if grammar and name and is_top and name in grammar.global_elements:
        return (
            f' If `{name.local}` is the root of your documents, say so with `root "{name.local}"`.'
        )
    return ""


def _probes_settings(subject: Subject, dead: DeadStep) -> bool:
    """Applications keep settings as literal XML, and look in it for those that are optional."""
    return subject.context.dialect != "w3c" and not any(map(origin_of, nodes_in(dead.context)))


def head_of(step: Step) -> Span:
    """The axis and the test, without the predicates."""
    return Span(step.span.start, step.test_span.end)


def _message(subject: Subject, dead: DeadStep) -> str:
    nodes, step = nodes_in(dead.context), dead.step
    reason = _reason(subject, step, nodes)
    written = subject.source(head_of(step))
    origin = next(filter(None, map(origin_of, nodes)), None)
    if origin and origin.guessed:
        return f"`{written}` is not in the samples: there, {reason}."
    return f"`{written}` selects nothing: {reason}{f' in {origin.title}' if origin else ''}."


def _reason(subject: Subject, step: Step, nodes: list[Node]) -> str:
    labels = list(dict.fromkeys(f"`{_label(subject, node)}`" for node in nodes))
    listed = ", ".join(labels[:_MOST_NAMED]) + (", …" if labels[_MOST_NAMED:] else "")
    test = subject.source(step.test_span)
    if step.axis is Axis.SELF:
        return f"none of {listed} is `{test}`" if labels[1:] else f"{listed} is never `{test}`"
    relative = _RELATIVES.get(step.axis, step.axis.value).replace("-", " ")
    sought = relative if test in ("..", "//") else f"{relative} `{test}`"
    return f"none of {listed} has any {sought}" if labels[1:] else f"{listed} has no {sought}"


def _label(subject: Subject, node: Node) -> str:
    name = node.name.name
    if name is None or node.kind not in (Kind.ELEMENT, Kind.ATTRIBUTE):
        return f"{node.kind.value}()"
    is_element = node.kind is Kind.ELEMENT
    return ("" if is_element else "@") + show_name(name, subject.context.prefixes, is_element)
