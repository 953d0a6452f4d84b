"""Static errors in the declarations of functions, variables and the context item."""

from collections.abc import Iterator, Mapping

from xqtype.checks.findings import Placed, Related
from xqtype.checks.rule import Rule
from xqtype.core.declarations import (
    ContextItemDeclaration,
    FunctionDeclaration,
    LoweredUnit,
    Symbol,
    VariableDeclaration,
)
from xqtype.core.header import ends_statement
from xqtype.syntax.unit import Unit

DUPLICATE_FUNCTION = Rule(
    "XQST0034",
    "Two functions, declared or imported, have the same name and number of parameters.",
    "declare function local:f($a) { $a };\ndeclare function local:f($b) { $b };\nlocal:f(1)",
)
DUPLICATE_VARIABLE = Rule(
    "XQST0049",
    "Two variables, declared or imported, have the same name.",
    "declare variable $a := 1;\ndeclare variable $a := 2;\n$a",
)
DUPLICATE_CONTEXT = Rule(
    "XQST0099",
    "A module declares the context item twice.",
    "declare context item := 1;\ndeclare context item := 2;\n.",
)
RULES = (
    DUPLICATE_FUNCTION,
    Rule(
        "XQST0039",
        "Two parameters of a function have the same name.",
        "declare function local:f($a, $a) { $a };\nlocal:f(1, 2)",
    ),
    Rule(
        "XQST0045",
        "A function or an annotation is declared in a namespace that the W3C reserves.",
        "declare function double($n) { 2 * $n };\n1",
        why="That is where a name without a prefix is.",
        advice="Give it a prefix: `local:` for a function of a main module.",
    ),
    Rule(
        "XQST0048",
        "A library declares a function or a variable outside its own namespace.",
        'module namespace lib = "urn:lib";\ndeclare function local:f() { 1 };',
    ),
    DUPLICATE_VARIABLE,
    Rule(
        "XQST0060",
        "A function is declared in no namespace.",
        'declare default function namespace "";\ndeclare function f() { 1 };\nf()',
    ),
    DUPLICATE_CONTEXT,
    Rule(
        "XQST0148",
        "A parameter without a default value follows one that has one.",
        'xquery version "4.0";\ndeclare function local:f($a := 1, $b) { $a + $b };\nlocal:f(1, 2)',
    ),
    Rule(
        "XQST0106",
        "A function has more than one of `%public` and `%private`.",
        "declare %public %private function local:f() { 1 };\nlocal:f()",
    ),
    Rule(
        "XQST0113",
        "A library gives the context item a value.",
        'module namespace lib = "urn:lib";\ndeclare context item := 1;',
    ),
    Rule(
        "XQST0116",
        "A variable has more than one of `%public` and `%private`.",
        "declare %public %private variable $a := 1;\n$a",
    ),
)


def check_duplicates(lowered: Mapping[Unit, LoweredUnit]) -> Iterator[Placed]:
    seen: set[Symbol | None] = set()
    for unit, each in lowered.items():
        declaration, symbol = each.declaration, each.symbol
        if ends_statement(unit):
            seen.clear()
        elif isinstance(declaration, ContextItemDeclaration):
            if None in seen:
                message = "The context item is already declared."
                yield unit, DUPLICATE_CONTEXT.at(declaration.span, message)
            seen.add(None)
        elif symbol and isinstance(declaration, FunctionDeclaration | VariableDeclaration):
            if symbol in seen and not unit.errors:
                written = unit.text[slice(*declaration.name_span)]
                message = f"`{with_arity(written, symbol)}` is already declared."
                first = Related("The first declaration is here.", symbol)
                yield unit, duplicate_rule(symbol).at(declaration.name_span, message, first)
            seen.add(symbol)


def duplicate_rule(symbol: Symbol) -> Rule:
    return DUPLICATE_VARIABLE if symbol[1] is None else DUPLICATE_FUNCTION


def with_arity(name: str, symbol: Symbol) -> str:
    return name if symbol[1] is None else f"{name}#{symbol[1]}"
