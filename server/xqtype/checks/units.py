"""Runs the rules that judge one unit."""

from xqtype.checks.findings import Finding
from xqtype.checks.rules import (
    dead_path,
    foreign_syntax,
    imprecise_for,
    names,
    type_errors,
    unknown_name,
    unmet_expectation,
    unreachable_case,
    unused_parameter,
    unused_variable,
    updates,
)
from xqtype.checks.subject import Subject, Typing


def check_static(subject: Subject) -> list[Finding]:
    """What can be found without types."""
    findings = [
        *foreign_syntax.check(subject),
        *names.check_lowering(subject),
        *names.check_references(subject),
        *names.check_keywords(subject),
        *updates.check(subject),
        *unused_variable.check_locals(subject),
        *unused_parameter.check(subject),
    ]
    return _clear_of_syntax_errors(subject, findings)


def check_types(subject: Subject, typing: Typing) -> list[Finding]:
    findings = [
        *type_errors.check(subject, typing),
        *unmet_expectation.check(subject, typing),
        *dead_path.check(subject, typing),
        *unknown_name.check(subject, typing),
        *unreachable_case.check(subject, typing),
        *imprecise_for.check(subject, typing),
    ]
    return _clear_of_syntax_errors(subject, findings)


def _clear_of_syntax_errors(subject: Subject, findings: list[Finding]) -> list[Finding]:
    """Drop what touches a syntax error: it is about the parser's repair, not the author's code."""
    errors = subject.unit.errors
    return [
        each
        for each in findings
        if not any(each.span.start <= e.end and e.start <= each.span.end for e in errors)
    ]
