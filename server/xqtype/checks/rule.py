"""The description of a rule, from which `xqtype explain` and the rule reference are made."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from xqtype.checks.findings import Finding, Fix, Related, Severity, finding
from xqtype.syntax.tree import Span


@dataclass(frozen=True, slots=True)
class Rule:
    code: str
    summary: str
    """What it finds, in a sentence."""
    example: str | None
    """A query that raises it, if one can be shown."""
    why: str = ""
    advice: str = ""
    """How to put it right, and what the quick fixes do."""
    severity: Severity = Severity.ERROR
    files: Mapping[str, str] = field(default_factory=dict)
    """The files beside the example, by name."""
    unnecessary: bool = False
    """Whether it marks code that could go, which editors show faded."""

    def at(self, span: Span, message: str, *notes: Related | Fix | None) -> Finding:
        return finding(span, self.code, self.severity, message, *notes)
