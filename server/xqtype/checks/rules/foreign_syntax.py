"""Syntax that some processor has, but not the one that the file is written for."""

from collections.abc import Iterator

from xqtype.checks.findings import Finding, error, sentence
from xqtype.checks.subject import Subject
from xqtype.core.dialects import DIALECTS
from xqtype.syntax.tree import Span


def check(subject: Subject) -> Iterator[Finding]:
    dialect = subject.context.dialect
    for use in subject.unit.vendor_syntax:
        if dialect not in use.extension.dialects:
            owners = sorted(use.extension.dialects)
            engines = " and ".join(DIALECTS[each].title for each in owners)
            message = sentence(
                f"{use.extension.what} is not {DIALECTS[dialect].title} XQuery: it is "
                f"the syntax of {engines}"
            )
            advice = f' To check this file as such, set `dialect = "{owners[0]}"` in xqtype.toml.'
            yield error(Span(use.start, use.end), "XPST0003", message + advice)
