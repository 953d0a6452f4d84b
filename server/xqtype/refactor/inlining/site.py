"""The place where inlined code goes: what it starts from, and the edits that put it there."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from xqtype.core import nodes as core
from xqtype.core.declarations import FunctionDeclaration
from xqtype.core.directives import OPENING
from xqtype.core.nodes import Expr, Span
from xqtype.core.walk import descendants
from xqtype.infer.facts import Inference
from xqtype.refactor.action import RefusalError
from xqtype.refactor.code import Code
from xqtype.refactor.edits import Edit, insertion, replacement
from xqtype.refactor.effects import focus_readers
from xqtype.refactor.inlining import traits
from xqtype.refactor.inlining.callers import inference_from_callers
from xqtype.refactor.inlining.expansion import Expanded, expand
from xqtype.refactor.inlining.merging import Merged
from xqtype.refactor.inlining.printer import Printer, shifted
from xqtype.refactor.inlining.quoting import Quoter
from xqtype.refactor.inlining.scope import has_known_content
from xqtype.refactor.inlining.simplify import path
from xqtype.refactor.inlining.spelling import Spelling
from xqtype.refactor.inlining.steps import written_route
from xqtype.refactor.inlining.surrogates import Surrogates
from xqtype.refactor.inlining.terms import DATA_NEWLINE, FOCUS, ROOT, Term, Text
from xqtype.refactor.layout import indentation_step, starts_line
from xqtype.refactor.lexical import Setting
from xqtype.refactor.precedence import precedence_of, required_at
from xqtype.syntax.tree import Node
from xqtype.syntax.unit import Unit
from xqtype.types.axes.reach import nodes_in
from xqtype.types.common import ANYTHING
from xqtype.types.declarations import origin_of
from xqtype.types.model import Type
from xqtype.types.names import QName

_INTRODUCERS = ("return", ":=", "then", "else")
MODULE_WIDE = ("schema", "type", "context")


@dataclass(frozen=True)
class Site:
    code: Code
    expr: Expr
    tree: Node

    @property
    def span(self) -> Span:
        """In the module."""
        start = self.code.source.start_of(self.code.unit)
        return Span(start + self.tree.start, start + self.tree.end)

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
        return self._inference.types.get(expr, ANYTHING)

    @cached_property
    def _inference(self) -> Inference:
        return inference_from_callers(self.code)

    def basis(self, expr: Expr, subject: str) -> str:
        """What describes the nodes of an expression. Refuses unless that can be trusted."""
        known = [each for each in nodes_in(self.type_of(expr)) if has_known_content(each)]
        if known:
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

    def expanded(self, merged: Merged, pinned: bool = False) -> Expanded:
        setting, module = self.setting, Setting.of_module(self.code.source.context)
        return expand(
            merged, module, tuple(setting.declared.items()), pinned or bool(setting.modes)
        )

    def edits(
        self, merged: Merged, expanded: Expanded, basis: str, homes: Iterable[Code] = ()
    ) -> list[Edit]:
        """`homes` are the declarations that the code comes from."""
        code, source = self.code, self.code.source
        homes = list(homes)
        in_use = frozenset(name.local for each in homes for name in global_variables(each))
        module = Spelling(source.context, Setting.of_module(source.context))
        step = indentation_step(source.text)
        surrogates = Surrogates(source, expanded.surrogates, merged.members, basis)
        names, declarations = surrogates.declared(Printer(module, step, {}, in_use))
        in_use |= {name.local for name in (*self.variables, *global_variables(code))}
        printer = Printer(Spelling(source.context, self.setting), step, names, in_use)
        span, new = self._replacement(expanded.root, printer)
        start = source.start_of(code.unit)
        edits = [Edit(Span(start + span.start, start + span.end), new)]
        if declarations:
            edits.insert(0, self._declaring(declarations, [each.unit for each in homes]))
        line_end = "\r\n" if "\r\n" in source.text else "\n"
        return [Edit(span, new.replace("\n", line_end)) for span, new in edits]

    def _replacement(self, term: Term, printer: Printer) -> Edit:
        """Code of several lines starts on a line of its own, or within brackets."""
        code, tree = self.code, self.tree
        holder = code.holder(tree)
        text = printer.fit(term, required_at(holder, tree))
        span = Span(tree.start, tree.end)
        if "\n" in text and not text.startswith("(\n") and not starts_line(code.text, tree.start):
            before = code.text[: tree.start].rstrip(" \t")
            after = code.text[tree.end :].lstrip(" \t")
            block = "\n" + printer.indented(text)
            if before[-1:] + after[:1] in ("{}", "()"):
                span, text = Span(len(before), len(code.text) - len(after)), block + "\n"
            elif before.endswith(_INTRODUCERS) and after[:1] in ("", "\r", "\n", ";"):
                span, text = Span(len(before), tree.end), block
            else:
                text = f"({block}\n)"
        text = shifted(text, code.indentation_at(tree.start)).replace(DATA_NEWLINE, "\n")
        return replacement(code.text, span, text)

    def _declaring(self, declarations: list[str], homes: list[Unit]) -> Edit:
        """Behind the functions that they come from, or else before the code that calls them."""
        source, unit = self.code.source, self.code.unit
        units, text = source.parsed.units, "\n\n".join(declarations)
        last = max([at for at, each in enumerate(units) if each in homes], default=None)
        last = units.index(unit) - 1 if last is None else last
        if last >= 0:
            return insertion(source.parsed.starts[last] + len(units[last].text), f"\n\n{text}")
        opening = [(each, OPENING.match(unit.text, each.start)) for each in unit.comments]
        heads = [
            c.end
            for c, found in opening
            if found and c.end <= unit.tree.start and found["word"] in MODULE_WIDE
        ]
        return insertion(heads[-1], f"\n\n{text}") if heads else insertion(0, f"{text}\n\n")


def global_variables(code: Code) -> set[QName]:
    return {each.symbol[0] for each in code.lowered.references if each.symbol[1] is None}
