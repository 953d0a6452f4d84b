"""Syntax that some processor has, but not the one that the file is written for."""

from collections.abc import Iterator

from xqtype.checks.findings import Finding, error, sentence
from xqtype.checks.subject import Subject
from xqtype.core.nodes import Span

_TITLES = {"basex": "BaseX", "exist": "eXist-db", "marklogic": "MarkLogic"}


def check(subject: Subject) -> Iterator[Finding]:
    dialect = subject.context.dialect
    for use in subject.unit.vendor_syntax:
        if dialect not in use.extension.dialects:
            owners = sorted(use.extension.dialects)
            message = sentence(
                f"{use.extension.what} is {' and '.join(_TITLES[each] for each in owners)} syntax, "
                f"but this file is checked as {_TITLES.get(dialect, 'standard XQuery')}"
            )
            advice = f' If that is wrong, set `dialect = "{owners[0]}"` in xqtype.toml.'
            yield error(Span(use.start, use.end), "XPST0003", message + advice)
