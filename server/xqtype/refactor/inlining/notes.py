"""Gives each comment in a function to the expression that it speaks of."""

from collections import defaultdict
from collections.abc import Mapping
from textwrap import dedent

from xqtype.core import nodes as core
from xqtype.core.directives import OPENING
from xqtype.core.nodes import Expr
from xqtype.core.walk import children
from xqtype.refactor.code import Code
from xqtype.refactor.layout import starts_line


def notes_by_expression(code: Code, body: Expr) -> Mapping[Expr, list[str]]:
    """Directives are left out: they are about the function for any argument."""
    notes = defaultdict(list)
    braces = code.unit.tree.nodes("enclosed_expr")[0]
    for comment in code.unit.comments:
        if braces.start < comment.start < braces.end and not OPENING.match(
            code.text, comment.start
        ):
            first, newline, rest = code.text[comment.start : comment.end].partition("\n")
            more = dedent(rest.replace("\r", "")).replace("\n", "\n ")
            notes[_subject(code, body, comment.start)].append(
                first.rstrip() + (f"\n {more}" if newline else "")
            )
    return notes


def _subject(code: Code, expr: Expr, offset: int) -> Expr:
    """What follows the comment, unless it ends the line of what comes before."""
    while inner := [each for each in children(expr) if each.span.start <= offset < each.span.end]:
        expr = inner[0]
    if not expr.span.start <= offset < expr.span.end:
        return expr
    parts = _parts(expr)
    before = [each for each in parts if each.span.end <= offset]
    after = [each for each in parts if offset < each.span.start]
    is_trailing = before and "\n" not in code.text[before[-1].span.end : offset]
    if before and (not after or (is_trailing and not starts_line(code.text, offset))):
        return before[-1]
    return after[0] if after else expr


def _parts(expr: Expr) -> list[Expr]:
    match expr:
        case core.Typeswitch(cases=cases):
            return [case.result for case in cases]
        case core.Switch(cases=cases, default=default):
            return [*(case.result for case in cases), default]
        case core.If(then=then, otherwise=otherwise):
            return [then, otherwise]
    return children(expr)
