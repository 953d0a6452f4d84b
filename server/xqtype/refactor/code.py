"""One declaration, with its syntax and its core expressions tied to each other."""

from collections.abc import Iterator
from functools import cached_property

from xqtype.core import nodes as core
from xqtype.core.declarations import FunctionDeclaration
from xqtype.core.directives import OPENING
from xqtype.core.nodes import Clause, Expr, Variable
from xqtype.core.walk import children, descendants
from xqtype.infer.assumptions import assumed_parameters
from xqtype.infer.entry import infer_declaration
from xqtype.infer.facts import Inference
from xqtype.infer.program import System
from xqtype.refactor.action import RefusalError
from xqtype.refactor.edits import Edit, apply_edits, replacement
from xqtype.refactor.layout import (
    has_clause_lines,
    indentation_at,
    indentation_step,
    reindented,
    starts_line,
)
from xqtype.refactor.precedence import EXPRESSION_KINDS, parenthesized, required_at
from xqtype.refactor.reflection import REACH_VARIABLES, first_use
from xqtype.refactor.routes import Crossing, crossings
from xqtype.refactor.source import Source
from xqtype.syntax.tree import Node, Span, Tree
from xqtype.syntax.unit import Unit
from xqtype.types.common import ANYTHING
from xqtype.types.model import Type


class Code:
    """Every offset, those of its edits too, counts from the start of the unit."""

    def __init__(self, source: Source, unit: Unit) -> None:
        self.source = source
        self.unit = unit
        self.text = unit.text
        self.lowered = source.lowered(unit)

    def require_understood(self, subject: str = "This declaration") -> None:
        """Refuse code whose scopes and order of evaluation are not known for sure."""
        if self.unit.errors or self.lowered.errors:
            raise RefusalError(f"{subject} has errors.")
        for use in self.unit.vendor_syntax:
            if not use.extension.inert:
                raise RefusalError(f"{subject} has syntax of a vendor: {use.extension.what}.")
        if reference := first_use(self.lowered, REACH_VARIABLES):
            written = self.text_of(reference.span)
            raise RefusalError(f"{subject} calls `{written}`, which can reach any variable.")

    def expectation_before(self, tree: Node) -> Span | None:
        """The `expect` directive that would be out of place without this FLWOR behind it."""
        if tree.kind != "flwor_expr" or tree.start == self.unit.tree.start:
            return None
        end = tree.start
        for comment in reversed(self.unit.comments):
            if comment.end <= end and not self.text[comment.end : end].strip():
                opening, end = OPENING.match(self.text, comment.start), comment.start
                if opening and opening["word"] == "expect":
                    return Span(comment.start, comment.end)
        return None

    def require_no_expectation(self, *trees: Node) -> None:
        if any(map(self.expectation_before, trees)):
            raise RefusalError("An `expect` directive needs the FLWOR where it is.")

    def text_of(self, where: Span | Tree) -> str:
        return self.text[where.start : where.end]

    @cached_property
    def expressions(self) -> list[Expr]:
        return list(descendants(self.lowered.code)) if self.lowered.code else []

    def uses(self, variable: Variable) -> list[core.Local]:
        references = (each for each in self.expressions if isinstance(each, core.Local))
        return [each for each in references if each.variable is variable]

    @cached_property
    def variable_names(self) -> set[str]:
        """The local part of every variable's name that is written here."""
        written = [each.symbol[0] for each in self.lowered.references if each.symbol[1] is None]
        return {name.local for name in (*written, *(v.name for v in self.lowered.variables))}

    def expression_of(self, tree: Node) -> Expr | None:
        """What a syntax node was lowered to, if that is an expression of its own."""
        tree = unwrapped(tree)
        twins = [each for each in self.expressions if each.span == (tree.start, tree.end)]
        if not twins or tree.kind not in EXPRESSION_KINDS:
            return None
        # Lowering puts checks around an expression, and a direct comment's text within it.
        return twins[-2 if tree.kind in ("direct_comment", "direct_pi") else -1]

    def syntax_of(self, expr: Expr) -> Node | None:
        """None for an expression that the author did not write out."""
        around = reversed(self.trees_around(expr.span.start))
        twins = (each for each in around if (each.start, each.end) == expr.span)
        return next((each for each in twins if each.kind in EXPRESSION_KINDS), None)

    def trees_around(self, offset: int) -> list[Node]:
        return [each for each in self.unit.tree.path_to(offset) if isinstance(each, Node)]

    def holder(self, tree: Node) -> Node:
        around = self.trees_around(tree.start)
        return around[around.index(tree) - 1]

    def ancestry(self, expr: Expr) -> Iterator[tuple[Expr, Expr]]:
        """Each parent with its child, from an expression outwards."""
        while parent := self._parents.get(expr):
            yield parent, expr
            expr = parent

    def route(self, expr: Expr, start: Expr | Clause | None = None) -> list[Crossing]:
        """The way to an expression: from an outer one, from behind a clause, or from the top."""
        found: list[Crossing] = []
        for parent, child in self.ancestry(expr):
            if child is start:
                break
            found[:0] = crossings(parent, child)
        owners = [each.owner for each in found]
        is_behind = isinstance(start, Clause) and start in owners
        return found[owners.index(start) + 1 :] if start and is_behind else found

    def type_of(self, part: Expr | Variable) -> Type:
        """A type that holds for every call of the function, on any data that the schema allows."""
        return self.inference.types.get(part, ANYTHING)

    @cached_property
    def inference(self) -> Inference:
        declaration = self.lowered.declaration
        program = self.source.trusted_program
        if isinstance(declaration, FunctionDeclaration) and program.grammar:
            # Checking takes a parameter to be valid, but a caller may pass what it has built.
            pairs = zip(declaration.assumptions, declaration.signature.parameters, strict=True)
            stated = tuple((assumed or parameter).type for assumed, parameter in pairs)
            if stated != assumed_parameters(declaration, program):
                return infer_declaration(declaration, program, System.MUXQ, stated)
        return self.source.inference(self.unit, trusted=True) or Inference(ANYTHING)

    def lifted(self, where: Span | Tree, *edits: Edit) -> str:
        """An expression with edits made, as it would stand on a line without indentation."""
        code = apply_edits(self.text, edits, where)
        return self.indented(code, "", old=self.indentation_at(where.start))

    def indentation_at(self, offset: int) -> str:
        return indentation_at(self.text, offset)

    def indented(self, code: str, new: str, old: str = "") -> str:
        return reindented(code, old, new, self.source.context.preserves_boundary_space)

    def replace(self, tree: Node, code: str) -> Edit:
        """Put an unindented expression in the place of another, with the brackets that it needs."""
        holder = self.holder(tree)
        code = self.indented(code, self._indentation_for(tree, code))
        if holder.kind == "direct_element":
            return Edit(Span(tree.start, tree.end), f"{{{code}}}")
        return replacement(self.text, tree, parenthesized(code, required_at(holder, tree)))

    def replace_or_break(self, tree: Node, code: str) -> Edit:
        """The same, but clauses after `:=` or a keyword start on the next line."""
        edit, before = self.replace(tree, code), self.text[: tree.start].rstrip(" \t")
        if not (has_clause_lines(code) and before.endswith((":=", "return", "then", "else"))):
            return edit
        indentation = self._indentation_for(tree, code)
        return Edit(Span(len(before), tree.end), f"\n{indentation}{edit.text.lstrip(' ')}")

    def _indentation_for(self, tree: Node, code: str) -> str:
        hangs = has_clause_lines(code) and not starts_line(self.text, tree.start)
        step = indentation_step(self.source.text) if hangs else ""
        return self.indentation_at(tree.start) + step

    def comments_in(self, span: Span, *kept: Span | Tree) -> str:
        """The comments that would go with a span and are in no kept part, each on a line."""
        return "".join(
            f"{self.text[each.start : each.end]}\n"
            for each in self.unit.comments
            if span.start <= each.start < span.end
            and not any(part.start <= each.start < part.end for part in kept)
        )

    @cached_property
    def _parents(self) -> dict[Expr, Expr]:
        return {child: parent for parent in self.expressions for child in children(parent)}


def unwrapped(tree: Node) -> Node:
    """An expression without the parentheses around it."""
    while tree.kind == "parenthesized_expr" and tree.nodes():
        tree = tree.nodes()[0]
    return tree
