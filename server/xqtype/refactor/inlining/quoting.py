"""The author's text for an expression, with gaps where inlining has work to do."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from xqtype.core import nodes as core
from xqtype.core.directives import OPENING
from xqtype.core.nodes import Expr
from xqtype.core.walk import children
from xqtype.refactor.action import RefusalError
from xqtype.refactor.code import Code
from xqtype.refactor.edits import Edit, covers
from xqtype.refactor.inlining.scope import var_of
from xqtype.refactor.inlining.terms import DATA_NEWLINE, Namespaces, Slot, Var
from xqtype.refactor.lexical import declared_namespaces
from xqtype.refactor.precedence import Precedence, required_at
from xqtype.refactor.routes import Runs, crossings
from xqtype.syntax.tree import Node, Span, Token, Tree
from xqtype.types.names import ERR

_LINE_END = re.compile(r"(?:\r\n?|\n)([ \t]*)")


@dataclass(frozen=True, slots=True)
class Gap:
    expr: Expr
    required: Precedence
    slot: Slot
    is_content: bool


@dataclass(frozen=True, slots=True)
class Quotation:
    tree: Node
    pieces: tuple[str | Var | Gap, ...]
    own: tuple[Expr, ...]
    """The expressions that stay text."""


IsGap = Callable[[Expr, bool], bool]
"""Asked of an expression, and of whether it has the focus of the whole."""


class Quoter:
    def __init__(self, code: Code, respellings: Sequence[Edit] = ()) -> None:
        self._code = code
        directives = [each for each in code.unit.comments if OPENING.match(code.text, each.start)]
        removals = [Edit(Span(each.start, each.end), "") for each in directives]
        self._edits = sorted([*respellings, *removals])

    def quote(self, expr: Expr, is_gap: IsGap) -> Quotation:
        code, tree = self._code, self._code.syntax_of(expr)
        if tree is None:
            raise RefusalError("An `expect` directive stands where the function has to be cut.")
        own: list[Expr] = []
        found = list(self._gaps(expr, is_gap, True, own))
        binders = {
            each.span: var_of(each)
            for each in code.lowered.variables
            if each.name.uri != ERR
            and covers(expr.span, each.span)
            and not any(covers(gap.span, each.span) for gap in found if _is_more(gap, each.span))
        }
        binds = frozenset(binders.values())
        cuts: dict[Span, Var | Gap] = dict(self._gap(expr, tree, each, binds) for each in found)
        pieces: list[str | Var | Gap] = []
        position, margin = tree.start, code.indentation_at(tree.start)
        for span, piece in sorted({**cuts, **binders}.items(), key=lambda cut: cut[0]):
            pieces += [self.text(Span(position, span.start), margin), piece]
            position = span.end
        pieces.append(self.text(Span(position, tree.end), margin))
        return Quotation(tree, tuple(filter(None, pieces)), tuple(own))

    def text(self, span: Span, margin: str = "") -> str:
        """Its lines lose the margin, but for those whose start is data."""
        pieces, position = [], span.start
        for edit in self._edits:
            if covers(span, edit.span):
                pieces += [self._lines(position, edit.span.start, margin), edit.text]
                position = edit.span.end
        return "".join([*pieces, self._lines(position, span.end, margin)])

    def _lines(self, start: int, end: int, margin: str) -> str:
        def line_end(found: re.Match[str]) -> str:
            if any(each.start <= start + found.start() < each.end for each in self._data):
                return DATA_NEWLINE + found[1]
            return "\n" + found[1][len(margin) :]

        return _LINE_END.sub(line_end, self._code.text[start:end])

    @cached_property
    def _tokens(self) -> list[Token]:
        return [each for each in self._code.unit.tree.walk() if isinstance(each, Token)]

    @cached_property
    def _strips_space(self) -> bool:
        """White space next to a CDATA section is text, however the module is set."""
        has_cdata = any(each.kind == "CDATA" for each in self._tokens)
        return not (has_cdata or self._code.source.context.preserves_boundary_space)

    @cached_property
    def _data(self) -> list[Token]:
        broken = (each for each in self._tokens if _LINE_END.search(each.text))
        return [each for each in broken if not (self._strips_space and _is_blank(each))]

    def _gaps(self, expr: Expr, is_gap: IsGap, has_focus: bool, own: list[Expr]) -> Iterator[Expr]:
        own.append(expr)
        for child in children(expr):
            keeps_focus = has_focus and not any(each.refocuses for each in crossings(expr, child))
            is_written = isinstance(child, core.Local) or self._code.syntax_of(child)
            if is_written and is_gap(child, keeps_focus):
                yield child
            else:
                yield from self._gaps(child, is_gap, keeps_focus, own)

    def _gap(self, whole: Expr, top: Node, expr: Expr, binds: frozenset[Var]) -> tuple[Span, Gap]:
        code, tree = self._code, self._code.syntax_of(expr)
        route = code.route(expr, whole)
        slot = Slot(
            binds,
            repeats=any(each.runs is Runs.REPEATEDLY for each in route),
            refocuses=any(each.refocuses for each in route),
            catches=any(isinstance(each.owner, core.Try) for each in route),
            namespaces=self._declared(top, expr.span),
        )
        if tree is None:  # The key of a `group by`.
            return expr.span, Gap(expr, Precedence.PRIMARY, slot, is_content=False)
        holder = code.holder(tree)
        if holder.kind == "parenthesized_expr" and holder is not top and self._is_bare(holder):
            tree, holder = holder, code.holder(holder)
        is_content = holder.kind == "enclosed_expr" and self._can_go(holder)
        span = Span(holder.start, holder.end) if is_content else Span(tree.start, tree.end)
        return span, Gap(expr, required_at(holder, tree), slot, is_content)

    def _declared(self, top: Node, span: Span) -> Namespaces:
        around = [each for each in top.path_to(span.start) if isinstance(each, Node)]
        outer = [each for each in around if (each.start, each.end) != span]
        return tuple(pair for each in outer for pair in declared_namespaces(each))

    def _is_bare(self, brackets: Node) -> bool:
        return not self._code.comments_in(Span(brackets.start, brackets.end), *brackets.nodes())

    def _can_go(self, braces: Node) -> bool:
        """Whether an element's content is the same without these braces, once they are empty."""
        element = self._code.holder(braces)
        if element.kind != "direct_element" or not self._strips_space:
            return False
        if not self._is_bare(braces):
            return False
        at = element.children.index(braces)
        neighbours = element.children[at - 1], element.children[at + 1]
        return all(each.kind != "ELEMENT_TEXT" or _is_blank(each) for each in neighbours)


def _is_blank(tree: Tree) -> bool:
    return (
        isinstance(tree, Token) and tree.kind == "ELEMENT_TEXT" and not tree.text.strip(" \t\r\n")
    )


def _is_more(gap: Expr, span: Span) -> bool:
    """`group by $k := E` binds `$k` and uses it in one place."""
    return gap.span != span
