"""Writes terms as XQuery, laid out as a person would."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from xqtype.refactor.edits import fresh_name
from xqtype.refactor.inlining import steps
from xqtype.refactor.inlining.instances import Instance
from xqtype.refactor.inlining.lines import is_short, listed, on_one_line, shifted, space_between
from xqtype.refactor.inlining.namespaces import inside
from xqtype.refactor.inlining.simplify import substituted, uses_of
from xqtype.refactor.inlining.spelling import Spelling
from xqtype.refactor.inlining.terms import (
    FOCUS,
    NOTHING,
    ROOT,
    Constant,
    Dispatch,
    Hole,
    If,
    Invoke,
    Let,
    Loop,
    Noted,
    Path,
    Ref,
    Sequence,
    Switch,
    Term,
    Text,
    Var,
    bare,
    notes_on,
)
from xqtype.refactor.precedence import Precedence

_OPEN_ENDED = (Loop, Let, If, Dispatch, Switch)
"""What needs brackets to show where its lines end, when it starts within a line."""


class Written(NamedTuple):
    """Its later lines are indented as if the first one were not."""

    text: str
    precedence: Precedence = Precedence.SINGLE


@dataclass(frozen=True, slots=True)
class Printer:
    spelling: Spelling
    step: str
    """One level of indentation."""
    functions: Mapping[Instance, str]
    taken: frozenset[str]
    """The names of the variables in scope. None of them gets hidden."""
    names: Mapping[Var, str] = field(default_factory=dict)
    said: set[str] = field(default_factory=set)
    """A comment is written once, where its code first comes."""

    def binding(self, var: Var, other: str | None = None) -> "Printer":
        """`other` is a name to use if the author's is taken."""
        wanted = other if other and var.name in self.taken else var.name
        name = fresh_name(wanted, self.taken)
        return replace(self, taken=self.taken | {name}, names={**self.names, var: f"${name}"})

    def indented(self, text: str) -> str:
        return self.step + shifted(text, self.step)

    def fit(self, term: Term, required: Precedence = Precedence.SINGLE) -> str:
        text, precedence = self.write(term)
        return text if precedence >= required else self._enclosed("(", text, ")")

    def write(self, term: Term) -> Written:
        match term:
            case Ref(var=var):
                return Written(self.names[var], Precedence.PRIMARY)
            case Constant():
                return Written(self.spelling.constant(term), Precedence.PRIMARY)
            case Sequence(items=()):
                return Written("()", Precedence.PARENTHESIZED)
            case Sequence(items=items):
                return Written(listed([self.fit(each) for each in items]), Precedence.SEQUENCE)
            case Path():
                return self._path(term)
            case Loop(sorts=True):
                return self._sorted(term)
            case Loop() | Let():
                return Written(self._flwor(term, []))
            case If():
                return Written(self._if(term))
            case Dispatch():
                return Written(self._typeswitch(term))
            case Switch():
                return Written(self._switch(term))
            case Invoke(target=target, arguments=arguments):
                given = listed([self.fit(each) for each in arguments])
                call = self._enclosed(f"{self.functions[target]}(", given, ")")
                return Written(call, Precedence.PRIMARY)
            case Text():
                return self._text(term)
            case Noted(term=inner):
                comments = self._comments(term)
                text, precedence = self.write(inner)
                return Written("\n".join([*comments, text]), precedence)
        raise AssertionError(term)

    def _comments(self, *terms: Term) -> list[str]:
        unsaid = [note for note in notes_on(*terms) if note not in self.said]
        self.said.update(unsaid)
        return unsaid

    def _enclosed(self, opening: str, text: str, closing: str) -> str:
        return opening + (f"\n{self.indented(text)}\n" if "\n" in text else text) + closing

    def _after(self, head: str, term: Term) -> str:
        """A result on the line of its keyword if there is room, and else below."""
        text = self.fit(term)
        if text.startswith("(\n") or ("\n" not in text and is_short(head + text)):
            return f"{head} {text}"
        return f"{head}\n{self.indented(text)}"

    def _path(self, term: Path) -> Written:
        route = self.spelling.route(term.route)
        if term.base in (FOCUS, ROOT):
            start = "/" if term.base == ROOT else ""
        else:
            start = self.fit(term.base, Precedence.PATH) + "/"
        return Written(start + route, Precedence.PATH)

    def _sorted(self, term: Loop) -> Written:
        if any(use.refocuses for use in uses_of(term.var, term.body)):
            body: Term = Let(term.var, FOCUS, term.body)
        else:
            body = substituted(term.body, term.var, FOCUS)
        source = self.fit(term.source, Precedence.PATH)
        return Written(f"{source}/{self.fit(body, Precedence.STEP)}", Precedence.PATH)

    def _flwor(self, term: Term, lines: list[str]) -> str:
        inner = bare(term)
        if isinstance(inner, Let) or (isinstance(inner, Loop) and not inner.sorts):
            lines += self._comments(term)
            if isinstance(inner, Loop):
                printer, value = self.binding(inner.var, _element_name(inner.source)), inner.source
                head = f"for {printer.names[inner.var]} in"
            else:
                printer, value = self.binding(inner.var), inner.value
                declared = f" as {inner.declared}" if inner.declared else ""
                head = f"let {printer.names[inner.var]}{declared} :="
            return printer._flwor(inner.body, [*lines, self._after(head, value)])
        if isinstance(term, If) and term.otherwise == NOTHING:
            lines, term = [*lines, self._after("where", term.condition)], term.then
        return on_one_line([*lines, self._after("return", term)], len(lines) == 1)

    def _if(self, term: If) -> str:
        head = self._enclosed("if (", self.fit(term.condition, Precedence.SEQUENCE), ")")
        then = self._after("then", term.then)
        if isinstance(term.otherwise, If):
            return f"{head} {then}\nelse {self._if(term.otherwise)}"
        return on_one_line([f"{head} {then}", self._after("else", term.otherwise)], True)

    def _typeswitch(self, term: Dispatch) -> str:
        cases, default = term.cases, term.default
        if default is None:
            cases, default = cases[:-1], cases[-1].result
        heads = [(self.spelling.cases(case.tests), case.result) for case in cases]
        return self._cases("typeswitch", term.subject, heads, default)

    def _switch(self, term: Switch) -> str:
        heads = [
            ([" ".join(f"case {self.fit(each)}" for each in values)], result)
            for values, result in term.cases
        ]
        return self._cases("switch", term.operand, heads, term.default)

    def _cases(
        self, keyword: str, operand: Term, cases: Iterable[tuple[list[str], Term]], default: Term
    ) -> str:
        opening = self._enclosed(f"{keyword} (", self.fit(operand, Precedence.SEQUENCE), ")")
        lines = []
        for heads, result in [*cases, (["default"], default)]:
            lines += self._comments(result)
            for head in heads:
                *earlier, last = head.split("\n")
                tail = self._after(f"{last} return", bare(result))
                lines.append(f"\n{self.step}".join([*earlier, tail]))
        return opening + "\n" + self.indented("\n".join(lines))

    def _text(self, term: Text) -> Written:
        printer = self
        for var in dict.fromkeys(each for each in term.pieces if isinstance(each, Var)):
            printer = printer.binding(var)
        text = ""
        for piece, following in zip(term.pieces, (*term.pieces[1:], ""), strict=True):
            line = text.rpartition("\n")[2]
            if isinstance(piece, Var):
                text += printer.names[piece]
            elif isinstance(piece, str):
                text += piece.lstrip(" ") if text and not line.strip() else piece
            elif piece.is_content and piece.term == NOTHING:
                text = text.rstrip(" \t\n")
            else:
                filling = printer._hole(
                    piece, line, following if isinstance(following, str) else ""
                )
                text = (text.rstrip(" ") if filling.startswith("\n") else text) + filling
        return Written(text, term.precedence)

    def _hole(self, hole: Hole, line: str, following: str) -> str:
        setting = inside(self.spelling.setting, hole.slot.namespaces)
        printer = replace(self, spelling=replace(self.spelling, setting=setting))
        text = printer.fit(hole.term, hole.required)
        closes = following.lstrip(" ")[:1] in ("}", ")")
        is_long = not is_short(line + text) and hole.required is Precedence.SEQUENCE
        if hole.is_content:
            text = self._enclosed("{", text, "}")
        elif closes and line.rstrip()[-1:] in ("{", "(") and not text.startswith("(\n"):
            text = f"\n{self.indented(text)}\n" if is_long or "\n" in text else text
        elif line.strip() and not text.startswith("(\n"):
            is_loose = "\n" in text and isinstance(bare(hole.term), _OPEN_ENDED)
            text = self._enclosed("(", text, ")") if is_loose else shifted(text, self.step)
        text = shifted(text, line[: len(line) - len(line.lstrip())])
        return space_between(line, text) + text + space_between(text, following)


def _element_name(source: Term) -> str | None:
    last = steps.links(source.route)[-1] if isinstance(source, Path) else None
    tests = steps.tests_of(last) if last else None
    return tests[0].name.local if tests and len(tests) == 1 else None
