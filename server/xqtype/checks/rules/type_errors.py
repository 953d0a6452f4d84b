"""Operands that break what a construct requires of them. Inference finds them."""

from collections.abc import Iterator

from xqtype.checks.findings import Finding, Related, Severity, finding, sentence
from xqtype.checks.rule import Rule
from xqtype.checks.subject import Subject, Typing
from xqtype.infer.facts import Mismatch, Risk
from xqtype.syntax.tree import Span
from xqtype.types.common import ANYTHING
from xqtype.types.model import EMPTY

_NODE = "declare variable $node as element() external;\n"

RULES = (
    Rule(
        "XPTY0004",
        "A value does not have the type that an operator, a function or a declaration requires.",
        '"1" + 1',
        why="Like every code under this heading, it is an error when no value of the inferred type "
        "would do, and a warning when only the empty sequence would. With `--strict` it is an "
        "error whenever some value would not.",
    ),
    Rule("XPTY0018", "The last step of a path returns both nodes and other items.", "<a/>/(., 1)"),
    Rule(
        "XPTY0019",
        "The left side of `/` holds something that is not a node.",
        "(1, 2)/string()",
        advice="`!` maps over items of any kind.",
    ),
    Rule("XPTY0020", "The context item of a step is not a node.", "(1, 2)[title]"),
    Rule(
        "XPTY0117",
        "An untyped value stands where an `xs:QName` or `xs:NOTATION` is required.",
        "local-name-from-QName(<a>b</a>)",
    ),
    Rule(
        "XPDY0002",
        "An expression needs a context item where there is none.",
        "declare function local:titles() { //title };\nlocal:titles()",
        why="The body of a function has no context item, whatever its caller has.",
        advice="Pass the node as a parameter.",
    ),
    Rule(
        "XPDY0050",
        "A value is not what `treat as` asserts, or `/` starts in a tree without a document node.",
        '"a" treat as xs:integer',
    ),
    Rule(
        "XQTY0024",
        "An attribute or a namespace node follows other content of an element.",
        "<a><b/>{ attribute id { 1 } }</a>",
    ),
    Rule("XQTY0030", "The operand of `validate` is not one document or element.", "validate { 1 }"),
    Rule("XQTY0105", "The content of an element holds a function or a map.", "<a>{ map { } }</a>"),
    Rule("FOTY0012", "An element that may hold only elements is atomized.", None),
    Rule("FOTY0013", "A function or a map is atomized.", "data(map { })"),
    Rule("FOTY0014", "`string` is applied to a function, a map or an array.", "string([1])"),
    Rule("FOTY0015", "`deep-equal` is applied to a function.", "deep-equal(true#0, true#0)"),
    Rule("FORG0003", "`zero-or-one` is given several items.", "zero-or-one((1, 2))"),
    Rule("FORG0004", "`one-or-more` is given the empty sequence.", "one-or-more(())"),
    Rule("FORG0005", "`exactly-one` is given no item, or several.", "exactly-one((1, 2))"),
    Rule(
        "FORG0006",
        "A value has no effective boolean value, or cannot be added up or compared.",
        'if (("a", "b")) then 1 else 2',
    ),
    Rule(
        "XUDY0027",
        "The target of `insert`, `replace` or `rename` is empty.",
        'rename node () as "b"',
    ),
    Rule(
        "XUTY0004",
        "An attribute follows other nodes in what `insert` inserts.",
        f"{_NODE}insert nodes (<b/>, attribute id {{ 1 }}) into $node",
    ),
    Rule(
        "XUTY0005",
        "The target of `insert ... into` is not one element or document.",
        'insert node <b/> into text { "a" }',
    ),
    Rule(
        "XUTY0006",
        "The target of `insert ... before` or `after` is not one node that can have siblings.",
        f"{_NODE}insert node <b/> before exactly-one($node/@id)",
    ),
    Rule("XUTY0007", "The target of `delete` holds something that is not a node.", "delete node 1"),
    Rule(
        "XUTY0008",
        "The target of `replace` is not one node, or is a document.",
        "replace node 1 with <b/>",
    ),
    Rule(
        "XUTY0010",
        "A node that is not an attribute is replaced by attributes.",
        f"{_NODE}replace node $node with attribute id {{ 1 }}",
    ),
    Rule(
        "XUTY0011",
        "An attribute is replaced by something other than attributes.",
        f"{_NODE}replace node exactly-one($node/@id) with <b/>",
    ),
    Rule(
        "XUTY0012",
        "The target of `rename` is not one element, attribute or processing instruction.",
        'rename node text { "a" } as "b"',
    ),
    Rule(
        "XUTY0013",
        "What `copy` copies is not one node.",
        "copy $c := 1 modify () return $c",
    ),
    Rule(
        "XUTY0022",
        "An attribute is inserted into a document.",
        "insert node attribute id { 1 } into document { <a/> }",
    ),
)


def check(subject: Subject, typing: Typing) -> Iterator[Finding]:
    for mismatch in typing.inference.mismatches:
        if mismatch.risk < (Risk.POSSIBLE if typing.strict else Risk.UNLESS_EMPTY):
            continue
        if not typing.strict and _only_asks_for_nothing(mismatch):
            continue
        message = _message(subject, mismatch)
        severity = Severity.ERROR if typing.strict or mismatch.risk is Risk.CERTAIN else None
        if severity and _rests_on_samples(typing, mismatch):
            severity, message = None, f"{message} That is a guess from the samples."
        code, related = mismatch.requirement.code, _source(subject, mismatch)
        yield finding(mismatch.span, code, severity or Severity.WARNING, message, related)


def _only_asks_for_nothing(mismatch: Mismatch) -> bool:
    """Where `()` is required of a value that is not known, the empty sequence is what is meant."""
    return mismatch.requirement.required is EMPTY and mismatch.found == (ANYTHING,)


def _rests_on_samples(typing: Typing, mismatch: Mismatch) -> bool:
    return not any(
        (each.span, each.requirement.code) == (mismatch.span, mismatch.requirement.code)
        and each.risk >= (Risk.POSSIBLE if typing.strict else mismatch.risk)
        for each in typing.without_guesses().mismatches
    )


def _message(subject: Subject, mismatch: Mismatch) -> str:
    requirement = mismatch.requirement
    required = requirement.required
    wanted = required if isinstance(required, str) else f"`{subject.show(required)}`"
    found = " and ".join(f"`{subject.show(each)}`" for each in mismatch.found)
    verb = "they are" if len(mismatch.found) > 1 else "it is"
    message = f"{requirement.subject} must be {wanted}" + (f", but {verb} {found}" if found else "")
    return sentence(message) + _CAVEATS.get(mismatch.risk, "")


_CAVEATS = {
    Risk.POSSIBLE: " That may fail.",
    Risk.UNLESS_EMPTY: " Only the empty sequence gets through.",
}


def _source(subject: Subject, mismatch: Mismatch) -> Related | None:
    source = mismatch.requirement.source
    if source is None:
        return None
    if isinstance(source, Span):
        return Related("The type is declared here.", source)
    is_declared = subject.surroundings.signature(source) is not None
    return Related("The requirement comes from this declaration.", source) if is_declared else None
