"""Turns the body of a function into a term, under the types of one instance."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from xqtype.core import nodes as core
from xqtype.core.nodes import Expr
from xqtype.core.walk import children, descendants
from xqtype.infer.narrowing import Facts, subject_of
from xqtype.infer.walk import Focus, Subject
from xqtype.refactor.edits import Edit
from xqtype.refactor.effects import called_symbol, focus_readers
from xqtype.refactor.inlining import branches, iteration, traits
from xqtype.refactor.inlining.cases import cases_of
from xqtype.refactor.inlining.conditions import Conditions
from xqtype.refactor.inlining.expansion import TooLargeError
from xqtype.refactor.inlining.family import Member
from xqtype.refactor.inlining.instances import Parameter
from xqtype.refactor.inlining.notes import notes_by_expression
from xqtype.refactor.inlining.outlining import outlined
from xqtype.refactor.inlining.quoting import Gap, Quotation, Quoter
from xqtype.refactor.inlining.scope import Scope, anchor_of, var_of
from xqtype.refactor.inlining.simplify import noted, path, sequence, text
from xqtype.refactor.inlining.steps import fitted
from xqtype.refactor.inlining.terms import NOTHING, Hole, Split, Term, Text
from xqtype.refactor.precedence import Precedence, precedence_of
from xqtype.types.algebra import prime
from xqtype.types.common import ITEM
from xqtype.types.model import NONE, Type
from xqtype.types.names import ERR

if TYPE_CHECKING:
    from xqtype.refactor.inlining.specialiser import Specialiser

_MOST_CASES = 120
_SIZE_OF_A_STEP = 8
_CONTROL = (core.If, core.Switch, core.Typeswitch, core.Flwor, core.Quantified, core.Expect)


class Reader:
    def __init__(self, owner: "Specialiser", member: Member, respellings: Sequence[Edit]) -> None:
        self.owner = owner
        self.member = member
        self._context = member.code.source.context
        self.quoter = Quoter(member.code, respellings)
        self.conditions = Conditions(member.code)
        self.parameters = tuple(
            Parameter(var_of(each), each.declared.type, self.quoter.text(each.declared.span))
            if each.declared
            else Parameter(var_of(each))
            for each in member.declaration.parameters
        )
        self._notes = notes_by_expression(member.code, member.body)
        self._quotations: dict[tuple[Expr, bool], Quotation] = {}
        self._recursing = {
            outer
            for each in member.code.expressions
            if self._callee(each)
            for outer in (each, *(parent for parent, _ in member.code.ancestry(each)))
        }

    def term(self, expr: Expr, scope: Scope) -> Term:
        return noted(self._notes.get(expr, ()), self._split_term(expr, scope))

    def branch(self, expr: Expr, scope: Scope, facts: Facts | None) -> Term:
        inner = scope.given(facts)
        term = self.term(expr, inner)
        return term if self.owner.splits or not facts else outlined(self, expr, term, inner, facts)

    def type_of(self, expr: Expr, scope: Scope) -> Type:
        found = scope.type_of(expr)
        self.owner.step(found.size // _SIZE_OF_A_STEP)
        return found

    def is_inert(self, exprs: Iterable[Expr]) -> bool:
        return all(traits.is_inert(each, self.owner.errors_count) for each in exprs)

    def by_case(
        self, subjects: Iterable[Subject | None], scope: Scope, read: Callable[[Scope], Term]
    ) -> Term:
        """Read once for each kind and name that the first of several such subjects may have."""
        for subject in subjects if self.owner.splits else ():
            ref, type_ = scope.ref(subject), subject and scope.types.get(subject)
            if subject and ref and type_ and len(cases := cases_of(type_)) > 1:
                if len(cases) > _MOST_CASES:
                    raise TooLargeError
                results = tuple(read(scope.given({subject: case})) for _, case in cases)
                return Split(ref, tuple(key for key, _ in cases), results)
        return read(scope)

    def deciders(self, expr: Expr, scope: Scope) -> Iterable[Subject | None]:
        """The nodes whose kind and name settle what an expression does first."""
        match expr:
            case core.Call(arguments=arguments) if callee := self._callee(expr):
                yield from map(anchor_of, filter(None, [arguments[callee.index]]))
            case core.Sequence(items=parts):
                yield from (each for part in parts for each in self.deciders(part, scope))
            case core.Flwor(clauses=clauses, result=result):
                yield from iteration.deciders(self, clauses, result, scope)
            case _:
                yield from self.conditions.deciders(expr, scope)

    def quoted(self, expr: Expr, scope: Scope, decisive: Expr | None = None) -> Term:
        """The author's text. It gives nothing if the decisive part does."""
        quotation = self._quotation(expr, scope.focus is not None)

        def filled(gap: Gap) -> Hole:
            inner = scope.refocused(self._focus(expr, gap, scope)) if gap.slot.refocuses else scope
            term = self._split_term(gap.expr, inner)
            return Hole(term, gap.required, gap.slot, gap.expr is decisive, gap.is_content)

        return text(
            Text(
                tuple(filled(each) if isinstance(each, Gap) else each for each in quotation.pieces),
                precedence_of(quotation.tree),
                inert=self.is_inert(quotation.own),
                uses_focus=scope.focus is None and any(focus_readers(expr, self._context)),
                flat=traits.is_flat(expr, lambda each: _is_single(each, scope)),
                trivial=isinstance(expr, core.Global) and not expr.name.uri,
                operator=traits.operator_of(expr),
                tree=quotation.tree,
            )
        )

    def _split_term(self, expr: Expr, scope: Scope) -> Term:
        self.owner.step()

        def read(inner: Scope) -> Term:
            return self._term(expr, inner) if inner is scope else self._split_term(expr, inner)

        return self.by_case(self.deciders(expr, scope), scope, read)

    def _term(self, expr: Expr, scope: Scope) -> Term:
        if not _is_caught(expr) and (ref := scope.ref(subject_of(expr))):
            return ref
        if constant := traits.constant_of(expr, self.member.code.text_of(expr.span)):
            return constant
        match expr:
            case core.Expect(operand=operand):
                return self.term(operand, scope)
            case core.Sequence(items=parts):
                return sequence([self.term(each, scope) for each in parts])
            case core.If():
                return branches.if_then_else(self, expr, scope)
            case core.Typeswitch():
                return branches.typeswitch(self, expr, scope)
            case core.Switch():
                return branches.switch(self, expr, scope)
            case core.Flwor():
                return iteration.flwor(self, expr, scope)
            case core.Quantified():
                return iteration.quantified(self, expr, scope)
            case core.Path() | core.SimpleMap() if expr.right in self._recursing:
                return iteration.mapping(self, expr, scope)
            case core.Call() if callee := self._callee(expr):
                return self.owner.call(self, expr, callee, scope) or self.quoted(expr, scope)
        return self._selection(expr, scope) or self._on_focus(expr, scope)

    def _selection(self, expr: Expr, scope: Scope) -> Term | None:
        """Steps down from a variable, or a test on the variable itself."""
        start = scope.ref(anchor_of(expr))
        if start and (passes := self.conditions.passes_itself(expr, scope)) is not None:
            return start if passes else NOTHING
        if start is None or not traits.is_plain_path(expr):
            return None
        route, found = traits.route_from_anchor(expr), self.type_of(expr, scope)
        is_dead = found.high == 0 and found is not NONE
        if is_dead and (route or scope.follows_schema(anchor_of(expr))):
            return NOTHING
        return path(start, fitted(route, found)) if route else None

    def _on_focus(self, expr: Expr, scope: Scope) -> Term:
        quoted, focus = self.quoted(expr, scope), scope.ref(Focus.ITEM)
        if not (focus and isinstance(quoted, Text) and self._reads_focus(expr)):
            return quoted
        if isinstance(expr, core.Call):
            pieces = f"{self.quoter.text(expr.name_span)}(", Hole(focus, Precedence.SINGLE), ")"
            return Text(pieces, Precedence.PRIMARY, quoted.inert, tree=quoted.tree)
        joined = Hole(focus, Precedence.PATH), "/", *quoted.pieces
        return Text(joined, Precedence.PATH, quoted.inert, flat=quoted.flat, tree=quoted.tree)

    def _reads_focus(self, expr: Expr) -> bool:
        return expr in focus_readers(expr, self._context)

    def _focus(self, whole: Expr, gap: Gap, scope: Scope) -> Type:
        owners = [each.owner for each in self.member.code.route(gap.expr, whole) if each.refocuses]
        if isinstance(whole, core.Path | core.SimpleMap) and owners == [whole]:
            found = self.type_of(whole.left, scope)
            return prime(found) if found.high else ITEM
        return ITEM

    def _quotation(self, expr: Expr, names_focus: bool) -> Quotation:
        operands = children(expr) if traits.operator_of(expr) else []

        def is_gap(part: Expr, has_focus: bool) -> bool:
            if names_focus and has_focus and self._reads_focus(part):
                return True
            return part in operands or self._needs_work(part)

        if (expr, names_focus) not in self._quotations:
            self._quotations[expr, names_focus] = self.quoter.quote(expr, is_gap)
        return self._quotations[expr, names_focus]

    def _needs_work(self, expr: Expr) -> bool:
        match expr:
            case core.Local():
                return not _is_caught(expr)
            case core.Path(right=right) | core.SimpleMap(right=right):
                return right in self._recursing or traits.is_plain_path(expr)
            case core.Sequence():
                parts = list(descendants(expr))[1:]
                return any(self._needs_work(each) for each in parts if not subject_of(each))
        return isinstance(expr, _CONTROL) or bool(self._callee(expr) or traits.operator_of(expr))

    def _callee(self, expr: Expr) -> Member | None:
        symbol = called_symbol(expr)
        is_plain = isinstance(expr, core.Call) and None not in expr.arguments
        return self.owner.family.get(symbol) if symbol and is_plain else None


def _is_caught(expr: Expr) -> bool:
    """Whether it is `$err:code` or its kin, which no text binds."""
    return isinstance(expr, core.Local) and expr.variable.name.uri == ERR


def _is_single(expr: Expr, scope: Scope) -> bool:
    ref = scope.ref(subject_of(expr))
    return ref is not None and ref.is_single
