"""The expression that gets inlined, and what is known around it."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from xqtype.core import nodes as core
from xqtype.core.declarations import FunctionDeclaration
from xqtype.core.nodes import Expr
from xqtype.core.walk import descendants
from xqtype.refactor.action import RefusalError
from xqtype.refactor.code import Code
from xqtype.refactor.effects import focus_readers
from xqtype.refactor.inlining import traits
from xqtype.refactor.inlining.callers import trusted_types
from xqtype.refactor.inlining.quoting import Quoter
from xqtype.refactor.inlining.scope import has_known_content, is_unknown
from xqtype.refactor.inlining.simplify import path
from xqtype.refactor.inlining.steps import written_route
from xqtype.refactor.inlining.terms import FOCUS, ROOT, Term, Text
from xqtype.refactor.lexical import Setting
from xqtype.refactor.precedence import precedence_of
from xqtype.syntax.tree import Node
from xqtype.types.axes.reach import nodes_in
from xqtype.types.common import ANYTHING
from xqtype.types.declarations import origin_of
from xqtype.types.model import Type
from xqtype.types.names import QName
from xqtype.types.regex import items


@dataclass(frozen=True)
class Site:
    code: Code
    expr: Expr
    tree: Node

    @property
    def setting(self) -> Setting:
        return Setting.around(self.code, self.tree)

    @property
    def is_in_try(self) -> bool:
        return any(isinstance(each.owner, core.Try) for each in self.code.route(self.expr))

    @property
    def variables(self) -> set[QName]:
        """The local ones that are in scope."""
        declaration = self.code.lowered.declaration
        own = declaration.parameters if isinstance(declaration, FunctionDeclaration) else ()
        bound = {name for each in self.code.route(self.expr) for name in each.binds}
        return bound | {each.name for each in own}

    def type_of(self, expr: Expr) -> Type:
        return self._types.get(expr, ANYTHING)

    @cached_property
    def _types(self) -> Mapping[Expr | core.Variable | core.Clause, Type]:
        return trusted_types(self.code)

    def basis(self, expr: Expr, subject: str) -> str:
        """What describes the nodes of an expression. Refuses unless that can be trusted."""
        known = [each for each in nodes_in(self.type_of(expr)) if has_known_content(each)]
        if known and not any(map(is_unknown, items(self.type_of(expr)))):
            titles = [origin.title for each in known if (origin := origin_of(each))]
            return " and ".join(dict.fromkeys(titles)) or "the stated type"
        guessing = self.code.source.inference(self.code.unit)
        guessed = nodes_in(guessing.types[expr]) if guessing and expr in guessing.types else []
        if any((origin := origin_of(each)) and origin.guessed for each in guessed):
            cause = "a grammar that was guessed from samples proves nothing"
        else:
            cause = "attach a schema, or state it in a directive"
        raise RefusalError(f"There is no known input type for {subject}: {cause}.")

    def term(self, expr: Expr, errors_count: bool) -> Term:
        """The caller's own code, which stays as it is written."""
        code, tree = self.code, self.code.syntax_of(expr)
        if isinstance(expr, core.ContextItem | core.Root):
            return FOCUS if isinstance(expr, core.ContextItem) else ROOT
        if constant := traits.constant_of(expr, code.text_of(expr.span)):
            return constant
        if tree is None:
            raise RefusalError("The call has an argument that is not written out.")
        if not code.comments_in(expr.span):
            if route := written_route(expr):
                return path(FOCUS, route)
            if isinstance(expr, core.Path) and (route := written_route(expr.right)):
                return path(self.term(expr.left, errors_count), route)
        text = Quoter(code).text(expr.span, code.indentation_at(tree.start))
        return Text(
            (text,),
            precedence_of(tree),
            inert=all(traits.is_inert(each, errors_count) for each in descendants(expr)),
            uses_focus=any(focus_readers(expr, code.source.context)),
            flat=traits.is_flat(expr, lambda each: self.type_of(each).high <= 1),
            trivial=isinstance(expr, core.Local | core.Global) and ":" not in text,
            tree=tree,
        )
