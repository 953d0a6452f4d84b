"""Binds the selected expression with a `let`, which runs exactly when the expression did."""

from collections.abc import Iterator

from xqtype.core import nodes as core
from xqtype.refactor.action import Action, ActionKind, RefusalError, Rewrite, offer
from xqtype.refactor.code import Code
from xqtype.refactor.edits import Edit, fresh_name, replacement
from xqtype.refactor.effects import Effect, effect_of, is_constant, is_updating
from xqtype.refactor.extraction import has_selected_code, selected_value, suggested_name
from xqtype.refactor.layout import starts_line
from xqtype.refactor.lexical import Setting, change_of_meaning
from xqtype.refactor.precedence import Precedence, parenthesized
from xqtype.refactor.routes import crossings
from xqtype.refactor.source import Selection
from xqtype.refactor.substitution import Value
from xqtype.syntax.tree import Node, Span

_BINDING_CLAUSES = ("for_clause", "let_clause")
_CLAUSES = (*_BINDING_CLAUSES, "where_clause", "order_by_clause", "return_clause")


def actions(selection: Selection) -> Iterator[Action]:
    if has_selected_code(selection):
        yield offer("Extract variable", ActionKind.EXTRACT, lambda: _plan(selection))


def _plan(selection: Selection) -> Rewrite:
    value, selected = selected_value(selection)
    if is_updating(value.expr, selection.source):
        raise RefusalError("A variable cannot hold an update.")
    return lambda: selection.placed_all(_edits(value, selected))


def _edits(value: Value, selected: Node) -> list[Edit]:
    code = value.code
    name = "$" + fresh_name(suggested_name(value.expr) or "value", code.variable_names)
    comments = code.comments_in(Span(selected.start, selected.end), value.tree)
    let = f"let {name} := {comments}{parenthesized(value.text, Precedence.SINGLE)}"
    use = code.replace(selected, name)
    anchor = _anchor(value, selected)
    if anchor.kind in _CLAUSES:
        return [_new_clause(code, anchor, selected, let), use]
    rest = name if anchor is selected else code.lifted(anchor, use)
    result = parenthesized(rest, Precedence.SINGLE)
    gap = "\n" if starts_line(code.text, anchor.start) or "\n" in let + rest else " "
    return [code.replace_or_break(anchor, f"{let}{gap}return {result}")]


def _anchor(value: Value, selected: Node) -> Node:
    """The nearest clause to go before, or else the largest expression to go around."""
    code, anchor = value.code, selected
    is_free = is_constant(value.expr)
    if effect_of(value.expr, code.source) is Effect.UNKNOWN:
        return _own_clause(code, selected) or selected
    setting = Setting.around(code, selected)
    for parent, child in code.ancestry(value.expr):
        tree = code.syntax_of(parent)
        if tree and change_of_meaning(value.tree, setting, Setting.around(code, tree)):
            break
        if isinstance(parent, core.Flwor):
            return _clause_around(code, child.span.start) or anchor
        if not is_free and not all(each.is_plain for each in crossings(parent, child)):
            break
        if tree and tree.end - tree.start > anchor.end - anchor.start:
            anchor = anchor if code.holder(tree).kind == "direct_element" else tree
    return anchor


def _own_clause(code: Code, selected: Node) -> Node | None:
    """The clause that evaluates nothing but the selection."""
    is_whole = code.holder(selected).kind in ("for_binding", "let_binding", "return_clause")
    return _clause_around(code, selected.start) if is_whole else None


def _clause_around(code: Code, offset: int) -> Node | None:
    """The clause that holds an expression, if a `let` can stand before it."""
    around = code.trees_around(offset)
    clause = next(c for c in reversed(around) if c.kind.endswith("_clause") and c.start < offset)
    clauses = code.holder(clause).nodes()
    earlier = clauses[: clauses.index(clause)]
    is_too_late = any(each.kind not in _BINDING_CLAUSES for each in earlier)
    if is_too_late and (code.source.context.version or "").startswith("1."):
        return None
    return clause if clause.kind in _CLAUSES else None


def _new_clause(code: Code, clause: Node, selected: Node, let: str) -> Edit:
    indentation = code.indentation_at(clause.start)
    gap = f"\n{indentation}" if starts_line(code.text, clause.start) else " "
    let = code.indented(f"{let} return 0", indentation).removesuffix(" return 0")
    commas = [each for each in clause.tokens(",") if each.start < selected.start]
    if commas and clause.kind in _BINDING_CLAUSES:
        keyword = clause.children[0].kind
        return Edit(Span(commas[-1].start, commas[-1].end), f"{gap}{let}{gap}{keyword}")
    return replacement(code.text, Span(clause.start, clause.start), let + gap)
