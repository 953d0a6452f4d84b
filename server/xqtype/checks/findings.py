"""What a check has to say. Spans are relative to a unit until `report` has placed them."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

from xqtype.core.declarations import Symbol
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import Unit


class Severity(StrEnum):
    HINT = "hint"
    INFO = "info"
    WARNING = "warning"
    ERROR = "error"


class Layout(Enum):
    """What an edit leaves to `report`, which sees the lines around the unit."""

    EXACT = auto()
    COMMENT = auto()
    """The text goes before the code at the span: above it if that starts a line."""
    DECLARATION = auto()
    """The text is a new declaration for the head of the prolog. The span means nothing."""
    REMOVAL = auto()
    """The span goes, with its lines if it has them to itself."""


@dataclass(frozen=True, slots=True)
class Edit:
    span: Span
    text: str
    layout: Layout = Layout.EXACT


@dataclass(frozen=True, slots=True)
class Fix:
    title: str
    edits: tuple[Edit, ...]
    preferred: bool = False


@dataclass(frozen=True, slots=True)
class Related:
    message: str
    target: Span | Symbol
    """A place in the same unit, or a declaration anywhere."""


@dataclass(frozen=True, slots=True)
class Finding:
    span: Span
    code: str
    severity: Severity
    message: str
    related: tuple[Related, ...] = ()
    fixes: tuple[Fix, ...] = ()


Placed = tuple[Unit, Finding]


def error(span: Span, code: str, message: str, *notes: Related | Fix | None) -> Finding:
    return finding(span, code, Severity.ERROR, message, *notes)


def finding(
    span: Span, code: str, severity: Severity, message: str, *notes: Related | Fix | None
) -> Finding:
    related = tuple([note for note in notes if isinstance(note, Related)])
    fixes = tuple([note for note in notes if isinstance(note, Fix)])
    return Finding(span, code, severity, message, related, fixes)


def change_to(span: Span, text: str | None) -> Fix | None:
    """The fix that writes what the author probably meant, if that is known."""
    return Fix(f"Change to `{text}`", (Edit(span, text),), preferred=True) if text else None


def removal(title: str, span: Span) -> Fix:
    return Fix(title, (Edit(span, "", Layout.REMOVAL),), preferred=True)


def declare_namespace(prefix: str, uri: str) -> Edit:
    literal = uri.replace("&", "&amp;").replace('"', '""')
    return Edit(Span(0, 0), f'declare namespace {prefix} = "{literal}";', Layout.DECLARATION)


def directive_before(offset: int, directive: str) -> Edit:
    return Edit(Span(offset, offset), f"(: xqtype: {directive} :)", Layout.COMMENT)


def sentence(text: str) -> str:
    """A phrase with a capital and a full stop."""
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?")) else ".")
