"""Names that nothing declares."""

from collections.abc import Iterator

from xqtype.checks.findings import (
    Finding,
    Fix,
    Related,
    change_to,
    declare_namespace,
    error,
)
from xqtype.checks.prefixes import USUAL_NAMESPACES
from xqtype.checks.rule import Rule
from xqtype.checks.subject import Subject
from xqtype.core.catalog.functions import builtin_names, builtin_signatures, has_trait
from xqtype.core.declarations import Reference, Signature, Symbol
from xqtype.core.spelling import did_you_mean, nearest
from xqtype.types.names import QName
from xqtype.types.printing import show_name

UNDECLARED = Rule(
    "XPST0008",
    "A variable, or a type, element or attribute that a kind test names, is not in scope.",
    why="A variable is not in scope in its own value, nor outside the expression that binds it. A "
    "`%private` one is in scope only in its own module.",
    example="let $total := 1\nreturn $totl",
    advice="The quick fix writes the nearest name in scope.",
)
UNKNOWN_FUNCTION = Rule(
    "XPST0017",
    "No function in scope has this name and this number of arguments.",
    why="A name without a prefix is a standard function, so your own need theirs, such as "
    "`local:`. A `%private` function is in scope only in its own module.",
    example='string-lenght("abc")',
    advice="The quick fix writes the nearest name in scope.",
)
RULES = (
    UNDECLARED,
    UNKNOWN_FUNCTION,
    Rule(
        "XPST0051",
        "A name that stands as an item type is not an atomic type, nor a plain union of them.",
        "1 instance of integer",
        advice="The quick fix adds a missing `xs:` or `()`, or writes the nearest type.",
    ),
    Rule(
        "XPST0081",
        "A prefix is not bound to a namespace.",
        "<tei:p/>",
        advice="The quick fixes write the nearest prefix in scope, or declare a well-known one.",
    ),
    Rule(
        "XQST0052", "The target of a cast is not a simple type in scope.", '"1" cast as xs:integr'
    ),
    Rule("XQST0104", "`validate type` names no type in scope.", "validate type xs:strng { <a/> }"),
)


def check_lowering(subject: Subject) -> Iterator[Finding]:
    """The errors that lowering came across, each with the fixes that it allows."""
    for each in subject.lowered.errors:
        prefix, declare = each.unbound_prefix, None
        if prefix and (uri := USUAL_NAMESPACES.get(prefix)):
            declare = Fix(f"Declare `{prefix}` as {uri}", (declare_namespace(prefix, uri),))
        respell = change_to(each.span, each.replacement)
        yield error(each.span, each.code, each.message, respell, declare)


def check_references(subject: Subject) -> Iterator[Finding]:
    own = subject.lowered.symbol
    for reference in subject.lowered.references:
        name, arity = symbol = reference.symbol
        signature = subject.signature(symbol)
        if signature is None:
            if not _may_be_declared_unseen(subject, symbol):
                yield (_variable if arity is None else _function)(subject, reference)
        elif symbol == own and arity is None:
            message = f"`${name.local}` is not in scope in its own value."
            yield UNDECLARED.at(reference.span, message)
        elif _is_hidden(subject, symbol, signature):
            message = f"`{subject.source(reference.span)}` is private to its module."
            rule = UNDECLARED if arity is None else UNKNOWN_FUNCTION
            yield rule.at(reference.span, message, Related("It is declared here.", symbol))


def _may_be_declared_unseen(subject: Subject, symbol: Symbol) -> bool:
    name, arity = symbol
    may_construct = arity == 1 and name.uri in subject.context.unloaded_schemas
    return may_construct or subject.surroundings.is_open(name.uri)


def _is_hidden(subject: Subject, symbol: Symbol, signature: Signature | None) -> bool:
    return bool(signature and signature.private and not subject.surroundings.declares(symbol))


def _visible(subject: Subject, symbols: list[Symbol]) -> list[Symbol]:
    return [each for each in symbols if not _is_hidden(subject, each, subject.signature(each))]


def _variable(subject: Subject, reference: Reference) -> Finding:
    written = subject.source(reference.span)
    declared = [each for each in subject.surroundings.symbols() if each[1] is None]
    spellings = {text.removeprefix("$"): text for text in reference.locals_in_scope}
    for symbol in _visible(subject, sorted(set(declared) - {subject.lowered.symbol})):
        text = show_name(symbol[0], subject.context.prefixes)
        spellings.setdefault(text, f"${text}")
    meant = spellings.get(_likeliest(written.removeprefix("$"), list(spellings)) or "")
    message = f"The variable `{written}` is not declared.{did_you_mean(meant)}"
    return UNDECLARED.at(reference.span, message, change_to(reference.span, meant))


def _function(subject: Subject, reference: Reference) -> Finding:
    name, arity = reference.symbol
    written = subject.source(reference.span)
    declared = sorted([each for each in subject.surroundings.symbols() if each[1] is not None])
    namesakes = _visible(subject, [each for each in declared if each[0] == name])
    builtins = [each.symbol for each in builtin_signatures(name, subject.context)]
    if namesakes or builtins:
        takes = _arities(subject, name, [*namesakes, *builtins])
        related = [Related("It is declared here.", each) for each in namesakes]
        message = f"`{written}` takes {takes}, not {arity}."
        return UNKNOWN_FUNCTION.at(reference.span, message, *related)
    names = [*(each for each, _ in _visible(subject, declared)), *builtin_names(subject.context)]
    meant = _likeliest(subject.function_name(name), [*map(subject.function_name, names)])
    message = f"The function `{written}` is not declared.{did_you_mean(meant)}"
    return UNKNOWN_FUNCTION.at(reference.span, message, change_to(reference.span, meant))


def _likeliest(written: str, spellings: list[str]) -> str | None:
    """A near name under the same prefix, or the very name under another."""
    prefix, _, local = written.rpartition(":")
    parts = {each: each.rpartition(":") for each in spellings if each != written}
    moved = (each for each, (_, _, its_local) in parts.items() if its_local == local)
    beside = {its_local: each for each, (its, _, its_local) in parts.items() if its == prefix}
    return next(moved, None) or beside.get(nearest(local, beside) or "")


def _arities(subject: Subject, name: QName, symbols: list[Symbol]) -> str:
    *others, last = sorted({arity or 0 for _, arity in symbols})
    if has_trait(name, "variadic", subject.context):
        return f"{min([*others, last])} or more arguments"
    counts = f"{', '.join(map(str, others))} or {last}" if others else str(last)
    return "1 argument" if counts == "1" else f"{counts} arguments"
