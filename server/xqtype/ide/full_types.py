"""The whole types of an expression, to set side by side."""

from dataclasses import dataclass

from xqtype.ide.cursor import Cursor, shifted
from xqtype.ide.typed import agree, typed_at
from xqtype.infer.program import System
from xqtype.syntax.tree import Span
from xqtype.types.printing import show
from xqtype.workspace.module import Module


@dataclass(frozen=True, slots=True)
class FullTypes:
    span: Span
    texts: dict[System, str]
    equivalent: bool
    widened: bool


def full_types(module: Module, span: Span) -> FullTypes | None:
    """Those of the smallest expression around a selection, or of what a hover would show."""
    chosen = module.text[span.start : span.end]
    start = span.end - len(chosen.lstrip()) if chosen.strip() else span.start
    cursor = Cursor.at(module, start)
    inner = Span(cursor.offset, cursor.offset + len(chosen.strip()))
    if not chosen.strip():
        inner = shifted(cursor.path()[-1], 0)
    typed = typed_at(module, cursor.unit, inner, (System.MUXQ, System.W3C, System.HYBRID))
    if typed is None or len(typed.types) < len(System):
        return None
    texts = {system: show(type_, module.context.prefixes) for system, type_ in typed.types.items()}
    return FullTypes(cursor.placed(typed.span), texts, agree(typed), typed.widened)
