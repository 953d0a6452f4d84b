"""Reads the `(: xqtype: ... :)` comments of a unit."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from xqtype.core.declarations import StaticError
from xqtype.core.spelling import did_you_mean, nearest
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import Unit

INVALID = "invalid-directive"


@dataclass(frozen=True, slots=True)
class Text:
    """A piece of a directive. Where it stands plays no part in equality."""

    value: str
    start: int = field(compare=False)

    @property
    def span(self) -> Span:
        return Span(self.start, self.start + len(self.value))


@dataclass(frozen=True, slots=True)
class Directive:
    span: Span = field(compare=False)
    """The whole comment."""


@dataclass(frozen=True, slots=True)
class SchemaDirective(Directive):
    file: Text
    root: str | None


@dataclass(frozen=True, slots=True)
class TypeDirective(Directive):
    name: Text
    notation: Text


@dataclass(frozen=True, slots=True)
class ContextDirective(Directive):
    notation: Text


@dataclass(frozen=True, slots=True)
class VariableDirective(Directive):
    name: Text
    """Without the `$`."""
    notation: Text


@dataclass(frozen=True, slots=True)
class ExpectDirective(Directive):
    notation: Text


@dataclass(frozen=True, slots=True)
class IgnoreDirective(Directive):
    codes: tuple[Text, ...]


ModuleDirective = SchemaDirective | TypeDirective | ContextDirective
"""The directives that hold for the whole module, wherever they stand."""


@dataclass(frozen=True, slots=True)
class _Form:
    pattern: str
    usage: str
    build: Callable[[Span, re.Match[str]], Directive]


def _group(match: re.Match[str], name: str) -> Text:
    return Text(match[name], match.start(name))


def _words(text: Text) -> tuple[Text, ...]:
    return tuple(Text(m[0], text.start + m.start()) for m in re.finditer(r"[^\s,]+", text.value))


_TYPE = r"(?P<type>\S.*?)"
_FORMS = {
    "schema": _Form(
        r"""schema\s*(["'])(?P<file>(?:(?!\1).)+)\1(?:\s*root\s*(["']?)(?P<root>[^\s"']+)\3)?""",
        'schema "FILE"`, with an optional `root "NAME"',
        lambda span, m: SchemaDirective(span, _group(m, "file"), m["root"]),
    ),
    "type": _Form(
        rf"type\s+(?P<name>[^\W\d][\w.-]*)\s*=\s*{_TYPE}",
        "type Name = TYPE",
        lambda span, m: TypeDirective(span, _group(m, "name"), _group(m, "type")),
    ),
    "context": _Form(
        rf"context\s+as\b\s*{_TYPE}",
        "context as TYPE",
        lambda span, m: ContextDirective(span, _group(m, "type")),
    ),
    "expect": _Form(
        rf"expect\s*{_TYPE}",
        "expect TYPE",
        lambda span, m: ExpectDirective(span, _group(m, "type")),
    ),
    "ignore": _Form(
        r"ignore\s*\[[\s,]*(?P<codes>[^\]\s,][^\]]*)\].*?",
        "ignore[CODE, ...]",
        lambda span, m: IgnoreDirective(span, _words(_group(m, "codes"))),
    ),
    "$": _Form(
        rf"\$(?P<name>\S+)\s+as\b\s*{_TYPE}",
        "$name as TYPE",
        lambda span, m: VariableDirective(span, _group(m, "name"), _group(m, "type")),
    ),
}
_KEYWORDS = [word for word in _FORMS if word != "$"]

OPENING = re.compile(r"\(:\s*xqtype:\s*(?P<word>\$|[\w-]*)")


def read_directives(unit: Unit) -> tuple[list[Directive], list[StaticError]]:
    """The well-formed directives in source order, and an error for each of the others."""
    directives: list[Directive] = []
    errors: list[StaticError] = []
    if "xqtype:" not in unit.text:
        return directives, errors
    for comment in unit.comments:
        opening = OPENING.match(unit.text, comment.start, comment.end)
        if opening and unit.text.endswith(":)", 0, comment.end):
            match _read(opening, Span(comment.start, comment.end)):
                case Directive() as directive:
                    directives.append(directive)
                case StaticError() as error:
                    errors.append(error)
    return directives, errors


def _read(opening: re.Match[str], span: Span) -> Directive | StaticError:
    form = _FORMS.get(opening["word"])
    if form is None:
        return _unknown(_group(opening, "word"), span)
    pattern = re.compile(rf"{form.pattern}\s*:\)", re.DOTALL)
    match = pattern.fullmatch(opening.string, opening.start("word"), span.end)
    if match is None:
        return StaticError(span, INVALID, f"This directive must have the form `{form.usage}`.")
    return form.build(span, match)


def _unknown(word: Text, comment: Span) -> StaticError:
    known = ", ".join(f"`{each}`" for each in _KEYWORDS)
    listing = f"A directive starts with {known} or `$name as`."
    if not word.value:
        return StaticError(comment, INVALID, listing)
    meant = nearest(word.value, _KEYWORDS)
    message = f"There is no directive `{word.value}`.{did_you_mean(meant) or ' ' + listing}"
    return StaticError(word.span, INVALID, message, replacement=meant)
