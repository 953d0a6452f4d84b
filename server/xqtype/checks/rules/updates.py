"""The Update Facility's static rules on where an updating expression may stand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum

from xqtype.checks.findings import Edit, Finding, Fix, Related, Severity
from xqtype.checks.rule import Rule
from xqtype.checks.subject import Subject
from xqtype.core import nodes
from xqtype.core.declarations import FunctionDeclaration, QueryBody
from xqtype.core.nodes import Expr
from xqtype.core.walk import children
from xqtype.syntax.tree import Span
from xqtype.types.model import EMPTY, NONE
from xqtype.types.names import FN, QName

MISPLACED_UPDATE = Rule(
    "XUST0001",
    "An updating expression stands where a value is needed, or beside one.",
    'declare variable $doc external;\n(delete node $doc//note, "done")',
    why="An expression either returns a value or changes nodes. Beside an update, in a sequence or "
    "in another branch, only `()` and `error()` may stand. BaseX can be set to mix the two, so "
    "there this is only a hint, as is XUST0002.",
    advice="Return nothing, or use `copy ... modify ... return` to get a changed copy. For a "
    "function that updates, the quick fix declares it `%updating`.",
)
MISSING_UPDATE = Rule(
    "XUST0002",
    "A `modify` clause or the body of an updating function returns a value.",
    "copy $c := <a/> modify 1 return $c",
)
RULES = (
    MISPLACED_UPDATE,
    MISSING_UPDATE,
    Rule(
        "XUST0028",
        "An updating function declares a return type.",
        "declare %updating function local:f($n) as node() { delete node $n };\n()",
    ),
    Rule(
        "XUST0032",
        "A variable is `%updating` or `%simple`.",
        "declare %updating variable $a := 1;\n$a",
    ),
    Rule(
        "XUST0033",
        "A function has more than one of `%updating` and `%simple`.",
        "declare %updating %simple function local:f() { () };\n()",
    ),
)

_ERROR, _UNORDERED = QName(FN, "error"), QName(FN, "unordered")


class _Category(IntEnum):
    """Of several branches, the greatest is that of the whole."""

    VACUOUS = 0
    """It returns nothing and changes nothing, or it is not known what it does."""
    SIMPLE = 1
    UPDATING = 2


def check(subject: Subject) -> Iterator[Finding]:
    code, declaration = subject.lowered.code, subject.lowered.declaration
    if code is None or not _involves_updates(subject):
        return
    walk = _Walk(subject)
    match declaration:
        case QueryBody():
            walk.category(code)
        case FunctionDeclaration(signature=signature) if signature.updating:
            walk.require_update(code, "The body of an updating function")
        case FunctionDeclaration(span=span):
            after_declare = Span(span.start + len("declare"), span.start + len("declare"))
            fix = Fix("Declare the function `%updating`", (Edit(after_declare, " %updating"),))
            walk.require_value(code, "in a function that is not declared `%updating`", fix)
        case _:
            walk.require_value(code)
    # BaseX drops these rules under MIXUPDATES, which is often set outside the project.
    is_certain = subject.context.dialect != "basex"
    for found in walk.findings:
        yield found if is_certain else replace(found, severity=Severity.HINT)


def _involves_updates(subject: Subject) -> bool:
    """Most code has none, and is spared the walk."""
    signatures = subject.referenced.values()
    return subject.lowered.has_update_syntax or any(each and each.updating for each in signatures)


@dataclass(slots=True)
class _Walk:
    subject: Subject
    findings: list[Finding] = field(default_factory=list)

    def category(self, expr: Expr) -> _Category:
        match expr:
            case nodes.InlineFunction(body=body, updating=True):
                self.require_update(body, "The body of an updating function")
                return _Category.SIMPLE
            case nodes.CopyModify(copies=copies, modification=modification, result=result):
                for operand in (*(copy.value for copy in copies), result):
                    self.require_value(operand)
                self.require_update(modification, "A `modify` clause")
                return _Category.SIMPLE
            case nodes.Opaque(operands=operands):
                for operand in operands:
                    self.category(operand)
                return _Category.VACUOUS
        branches = _branches(expr)
        for operand in children(expr):
            if branches is None or operand not in branches:
                self.require_value(operand)
        return self._own_category(expr) if branches is None else self._joined(list(branches))

    def require_value(
        self, expr: Expr, where: str = "where a value is needed", fix: Fix | None = None
    ) -> None:
        if self.category(expr) is _Category.UPDATING:
            message = f"An updating expression cannot stand {where}."
            self.findings.append(MISPLACED_UPDATE.at(expr.span, message, fix))

    def require_update(self, expr: Expr, what: str) -> None:
        if self.category(expr) is _Category.SIMPLE:
            message = f"{what} must be an updating expression or `()`, but this returns a value."
            self.findings.append(MISSING_UPDATE.at(expr.span, message))

    def _joined(self, branches: Sequence[Expr]) -> _Category:
        categories = [self.category(each) for each in branches]
        if _Category.UPDATING in categories and _Category.SIMPLE in categories:
            update = branches[categories.index(_Category.UPDATING)]
            value = branches[categories.index(_Category.SIMPLE)]
            message = "This returns a value, so it cannot stand beside an updating expression."
            related = Related("The update is here.", update.span)
            self.findings.append(MISPLACED_UPDATE.at(value.span, message, related))
        return max(categories, default=_Category.VACUOUS)

    def _own_category(self, expr: Expr) -> _Category:
        match expr:
            case nodes.Update() | nodes.DynamicCall(updating=True):
                return _Category.UPDATING
            case nodes.Call(name=name, arguments=arguments) if None not in arguments:
                signature = self.subject.signature((name, len(arguments)))
                if signature is None or name == _ERROR:
                    return _Category.VACUOUS
                if signature.updating:
                    return _Category.UPDATING
                if signature.returns in (EMPTY, NONE) and self.subject.context.dialect == "basex":
                    return _Category.VACUOUS
        return _Category.SIMPLE


def _branches(expr: Expr) -> dict[Expr, None] | None:
    """The operands that give the whole its result, for the kinds that pass updates on."""
    match expr:
        case nodes.Sequence(items=items):
            return dict.fromkeys(items)
        case nodes.If(then=then, otherwise=otherwise):
            return dict.fromkeys([then, otherwise])
        case nodes.Switch(cases=switch_cases, default=default):
            return dict.fromkeys([*(case.result for case in switch_cases), default])
        case nodes.Typeswitch(cases=type_cases):
            return dict.fromkeys([case.result for case in type_cases])
        case nodes.Try(body=body, catches=catches):
            return dict.fromkeys([body, *(catch.result for catch in catches)])
        case nodes.Flwor(result=last) | nodes.SimpleMap(right=last) | nodes.Expect(operand=last):
            return {last: None}
        case nodes.Call(name=name, arguments=[Expr() as operand]) if name == _UNORDERED:
            is_written_call = expr.name_span.start < expr.name_span.end
            return None if is_written_call else {operand: None}
    return None
