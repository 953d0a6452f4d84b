"""Picks findings out of a checked text, and applies their fixes."""

from tests.support.workspace import module_of


def findings_of(text, code, **options):
    return [each for each in module_of(text, **options).findings() if each.code == code]


def only(text, code, **options):
    (finding,) = findings_of(text, code, **options)
    return finding


def fixed(text, fix):
    for edit in sorted(fix.edits, key=lambda edit: edit.span, reverse=True):
        text = text[: edit.span.start] + edit.text + text[edit.span.end :]
    return text


def fixed_texts(text, code, **options):
    """The text after each of the fixes of its one finding with this code."""
    return [fixed(text, fix) for fix in only(text, code, **options).fixes]
