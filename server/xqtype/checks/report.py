"""The last step: places findings in the module's text, and applies `ignore` and `[rules]`."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from xqtype.checks.findings import Edit, Finding, Fix, Layout, Placed, Severity, error, sentence
from xqtype.checks.registry import RULES
from xqtype.checks.rules.invalid_directive import check_ignored_codes
from xqtype.checks.rules.settings import legacy_version
from xqtype.core.declarations import LoweredUnit
from xqtype.core.header import Header
from xqtype.syntax.module import ParsedModule
from xqtype.syntax.tree import Span
from xqtype.syntax.unit import Unit

_LINE_END = re.compile(r"\r\n?|\n|\Z")
_DIRECTIVES_AND_SPACE = re.compile(r"(?:\s+|\(:\s*xqtype:.*?:\))*", re.DOTALL)
_HEAD_OF_PROLOG = ("version_decl", "module_decl", "namespace_decl", "default_namespace_decl")
_ANYWHERE_IN_PROLOG = {
    "exist": ("module_import", "schema_import"),
    "marklogic": ("module_import", "schema_import", "namespace_decl", "default_namespace_decl"),
}

Reported = tuple[Unit, int, Finding]
"""A unit, its offset, and a finding that still counts from there. It outlives edits elsewhere."""


def report(
    parsed: ParsedModule,
    placed: Iterable[Placed],
    lowered: Mapping[Unit, LoweredUnit],
    levels: Mapping[str, str],
    header: Header | None = None,
) -> list[Reported]:
    """All that there is to say about a module, in order."""
    starts = dict(zip(parsed.units, parsed.starts, strict=True))
    header = header or Header()
    if legacy := legacy_version(header):
        placed = [(parsed.units[0], legacy)]
    else:
        placed = [*_syntax_errors(parsed, header.dialect), *placed]
    ignoring = {unit: each.ignores for unit, each in lowered.items() if each.ignores}
    ignored: dict[str, list[Span]] = {}
    for unit, directives in ignoring.items():
        for directive in directives:
            lines = _ignored_lines(parsed.text, _shifted(directive.span, starts[unit]))
            for named in directive.codes:
                ignored.setdefault(named.value, []).append(lines)

    kept: dict[tuple[int, int, str, str], Reported] = {}
    for unit, found in (*placed, *check_ignored_codes(ignoring, RULES)):
        offset, code = starts[unit], found.code
        start, end = offset + found.span.start, offset + found.span.end
        if code in ignored and any(first <= start <= last for first, last in ignored[code]):
            continue
        if level := levels.get(code):
            if level == "off":
                continue
            found = replace(found, severity=Severity(level))
        kept.setdefault((start, end, code, found.message), (unit, offset, found))
    # An import that is not found gets one finding.
    unresolved = {unit for unit, _, found in kept.values() if found.code == "unresolved-module"}
    ordered = [kept[key] for key in sorted(kept)]
    if not unresolved:
        return ordered
    return [
        each for each in ordered if each[0] not in unresolved or each[2].code != "unused-import"
    ]


def _syntax_errors(parsed: ParsedModule, dialect: str) -> Iterator[Placed]:
    for each in parsed.all_errors():
        index = parsed.index_at(each.start)
        span = _shifted(Span(each.start, each.end), -parsed.starts[index])
        unit = parsed.units[index]
        if unit.errors or unit.tree.kind not in _ANYWHERE_IN_PROLOG.get(dialect, ()):
            yield unit, error(span, each.code, sentence(each.message))


def _ignored_lines(text: str, comment: Span) -> Span:
    """The line of a directive or, if it stands alone, the next that is more than directives."""
    line = _lines_around(text, comment)
    if not all(
        _DIRECTIVES_AND_SPACE.fullmatch(text, *beside)
        for beside in ((line.start, comment.start), (comment.end, line.end))
    ):
        return line
    gap = _DIRECTIVES_AND_SPACE.match(text, comment.end)
    code = gap.end() if gap else comment.end
    return Span(comment.end, _lines_around(text, Span(code, code)).end)


def _lines_around(text: str, span: Span) -> Span:
    """From the start of the span's first line to the end of its last, without the line break."""
    start = text.rfind("\n", 0, span.start) + 1
    start = max(start, text.rfind("\r", start, span.start) + 1)
    end = _LINE_END.search(text, span.end)
    return Span(start, end.start() if end else len(text))


def _shifted(span: Span, offset: int) -> Span:
    return Span(span.start + offset, span.end + offset)


def in_module(found: Finding, offset: int, parsed: ParsedModule) -> Finding:
    """The finding with spans that count from the start of the module, and edits ready to apply."""
    related = [
        replace(each, target=_shifted(each.target, offset))
        if isinstance(each.target, Span)
        else each
        for each in found.related
    ]
    fixes = [
        Fix(fix.title, tuple([_exact(edit, offset, parsed) for edit in fix.edits]), fix.preferred)
        for fix in found.fixes
    ]
    span = _shifted(found.span, offset)
    return Finding(span, found.code, found.severity, found.message, tuple(related), tuple(fixes))


def _exact(edit: Edit, offset: int, parsed: ParsedModule) -> Edit:
    text, span = parsed.text, _shifted(edit.span, offset)
    if edit.layout is Layout.EXACT:
        return Edit(span, edit.text)
    if edit.layout is Layout.DECLARATION:
        return _new_declaration(edit.text, parsed)
    lines = _lines_around(text, span)
    before, after = text[lines.start : span.start], text[span.end : lines.end]
    if edit.layout is Layout.COMMENT:
        return Edit(span, edit.text + (" " if before.strip() else _line_break(text) + before))
    if before.strip() or after.strip():
        # The space that follows goes too, unless nothing else would part the neighbours.
        end = span.end if before[-1:].strip() else lines.end - len(after.lstrip())
        return Edit(Span(span.start, end), "")
    line_break = _LINE_END.match(text, lines.end)
    return Edit(Span(lines.start, line_break.end() if line_break else lines.end), "")


def _new_declaration(declaration: str, parsed: ParsedModule) -> Edit:
    """After the declarations that open the module, or else at its very start."""
    end = 0
    for unit in parsed.units:
        if unit.tree.kind not in _HEAD_OF_PROLOG:
            break
        end += len(unit.text)
    end = len(parsed.text[:end].rstrip())
    line_break = _line_break(parsed.text)
    return Edit(Span(end, end), line_break + declaration if end else declaration + line_break)


def _line_break(text: str) -> str:
    first = _LINE_END.search(text)
    return (first and first[0]) or "\n"
