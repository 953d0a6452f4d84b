"""Names that nothing declares."""

from collections.abc import Iterator
from dataclasses import replace

from xqtype.checks.findings import (
    Finding,
    Fix,
    Related,
    Severity,
    change_to,
    declare_namespace,
    error,
)
from xqtype.checks.prefixes import USUAL_NAMESPACES
from xqtype.checks.rule import Rule
from xqtype.checks.subject import Subject
from xqtype.core.catalog.functions import (
    builtin_names,
    builtin_signatures,
    has_trait,
    vendor_namespaces,
)
from xqtype.core.declarations import Reference, Signature, Symbol
from xqtype.core.dialects import DIALECTS, EXTENSION_NAMESPACES, STANDARD_NAMESPACES
from xqtype.core.nodes import Call
from xqtype.core.spelling import did_you_mean, nearest
from xqtype.core.walk import descendants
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
    "`local:`. A `%private` function is in scope only in its own module. An engine's catalog is "
    "never complete, so in its namespaces only too few arguments are an error. Too many, or a "
    "name that is one slip from a known one, are a warning.",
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
        signature = subject.referenced[symbol]
        if signature is None:
            if arity is not None and name.uri in vendor_namespaces(subject.context.dialect):
                yield from _vendor_function(subject, reference)
            elif not _may_be_declared_unseen(subject, symbol):
                yield (_variable if arity is None else _function)(subject, reference)
        elif symbol == own and arity is None and not _is_read_later(subject, reference):
            message = f"`${name.local}` is not in scope in its own value."
            yield UNDECLARED.at(reference.span, message)
        elif _is_hidden(subject, symbol, signature):
            message = f"`{subject.source(reference.span)}` is private to its module."
            rule = UNDECLARED if arity is None else UNKNOWN_FUNCTION
            found = rule.at(reference.span, message, Related("It is declared here.", symbol))
            # eXist-db lets some of these through, as between modules that import each other.
            yield _doubted(found) if subject.context.dialect == "exist" else found


def _doubted(found: Finding) -> Finding:
    return replace(found, severity=Severity.WARNING)


def _is_read_later(subject: Subject, reference: Reference) -> bool:
    """The engines let a function in a variable's value refer to that variable."""
    around = subject.unit.tree.path_to(reference.span.start)
    is_in_function = any(each.kind in ("inline_function", "focus_function") for each in around)
    return is_in_function and subject.context.dialect != "w3c"


def _may_be_declared_unseen(subject: Subject, symbol: Symbol) -> bool:
    name, arity = symbol
    may_construct = arity == 1 and name.uri in subject.context.unloaded_schemas
    if may_construct or subject.surroundings.is_open(name.uri):
        return True
    if name.uri in ("", *STANDARD_NAMESPACES, subject.context.target_namespace):
        return False
    # An engine's configuration can put functions in any namespace, without an import.
    may_be_bound = subject.context.dialect != "w3c" or name.uri.startswith(EXTENSION_NAMESPACES)
    return may_be_bound and all(each.uri != name.uri for each, _ in subject.surroundings.symbols())


def _vendor_function(subject: Subject, reference: Reference) -> Iterator[Finding]:
    """No catalog is complete: another version may have the name, or take more arguments."""
    name, arity = reference.symbol
    context, written = subject.context, subject.source(reference.span)
    if known := builtin_signatures(name, context):
        found = _function(subject, reference)
        is_short = (arity or 0) < len(known[0].parameters)
        yield found if is_short else _doubted(found)
    elif not (context.dialect == "marklogic" and name.uri in context.imported_namespaces):
        beside = [each.local for each in builtin_names(context) if each.uri == name.uri]
        local = nearest(name.local, beside, most_slips=1)
        # Engines do have pairs such as `host-name` and `hostname`, or `role` and `roles`.
        if local and _stem(local) != _stem(name.local):
            meant = written.removesuffix(name.local) + local
            message = f"No function `{written}` is known in {DIALECTS[context.dialect].title}."
            fix = change_to(reference.span, meant)
            yield _doubted(UNKNOWN_FUNCTION.at(reference.span, message + did_you_mean(meant), fix))


def _stem(local: str) -> str:
    return local.replace("-", "").rstrip("s0123456789")


def check_keywords(subject: Subject) -> Iterator[Finding]:
    """Built-in functions are left alone: the names of their parameters vary with the version."""
    code = subject.lowered.code
    for call in descendants(code) if code and subject.unit.vendor_syntax else ():
        if isinstance(call, Call) and call.keywords:
            signature = subject.surroundings.signature((call.name, len(call.arguments)))
            if signature and (problem := _misfit(call, signature)):
                yield UNKNOWN_FUNCTION.at(call.name_span, problem)


def _misfit(call: Call, signature: Signature) -> str | None:
    names = [each.name for each in signature.parameters]
    given = names[: len(call.arguments) - len(call.keywords)]
    for keyword in call.keywords:
        if keyword not in names:
            return f"There is no parameter `${keyword}`.{did_you_mean(nearest(keyword, names))}"
        if keyword in given:
            return f"The parameter `${keyword}` is given twice."
        given.append(keyword)
    missing = (each for each in names[: len(names) - signature.optional] if each not in given)
    return next((f"The parameter `${each}` needs an argument." for each in missing), None)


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
    if not namesakes and ":" not in written and name.uri == subject.context.function_namespace:
        name = QName(subject.context.default_function_namespace, name.local)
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
    signatures = filter(None, map(subject.signature, symbols))
    shorter = [symbol for each in signatures for symbol in each.shorter_symbols]
    *others, last = sorted({arity or 0 for _, arity in (*symbols, *shorter)})
    if has_trait(name, "variadic", subject.context):
        return f"{min([*others, last])} or more arguments"
    counts = f"{', '.join(map(str, others))} or {last}" if others else str(last)
    return "1 argument" if counts == "1" else f"{counts} arguments"
