"""Static errors in imports, and in the libraries that they lead to."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from xqtype.checks.findings import Finding, Placed, Severity, finding
from xqtype.checks.rule import Rule
from xqtype.checks.rules.declarations import duplicate_rule, with_arity
from xqtype.checks.rules.unresolved_module import not_found
from xqtype.core.declarations import Symbol
from xqtype.core.header import Header, Import, Site
from xqtype.syntax.tree import Span

_LIBRARY = {"lib.xqm": 'module namespace lib = "urn:lib";\ndeclare variable $lib:one := 1;'}

INVALID_URI = Rule(
    "XQST0046",
    "The namespace or the location of an import is not a URI.",
    'import module namespace lib = "urn:lib" at "100%.xqm";\n$lib:one',
)
REPEATED_MODULE = Rule(
    "XQST0047",
    "Two module imports name the same namespace.",
    'import module namespace a = "urn:lib" at "lib.xqm";\n'
    'import module namespace b = "urn:lib" at "lib.xqm";\n$a:one + $b:one',
    advice="One import can list several locations after `at`.",
    files=_LIBRARY,
)
PREFIX_WITHOUT_NAMESPACE = Rule(
    "XQST0057",
    "A schema import binds a prefix, but has no target namespace.",
    'import schema namespace s = "";\n1',
)
REPEATED_SCHEMA = Rule(
    "XQST0058",
    "Two schema imports name the same namespace.",
    'import schema "urn:s";\nimport schema "urn:s";\n1',
)
WRONG_TARGET = Rule(
    "XQST0059",
    "The file that an import leads to is no library, or no valid schema, for that namespace.",
    'import module namespace lib = "urn:other" at "lib.xqm";\n$lib:one',
    why="An import that leads to no file at all is the warning `unresolved-module`.",
    files=_LIBRARY,
)
EMPTY_NAMESPACE = Rule(
    "XQST0088",
    "A module declaration or a module import has an empty namespace.",
    'module namespace lib = "";',
)
RULES = (
    INVALID_URI,
    REPEATED_MODULE,
    PREFIX_WITHOUT_NAMESPACE,
    REPEATED_SCHEMA,
    WRONG_TARGET,
    EMPTY_NAMESPACE,
)

_BROKEN_ESCAPE = re.compile(r"%(?![0-9A-Fa-f]{2})")


@dataclass(frozen=True, slots=True)
class Library:
    """A file that an import leads to."""

    name: str
    target_namespace: str | None
    public: frozenset[Symbol]
    error: Finding | None = None
    """A fault in its declarations, which makes the import fail."""


Libraries = Mapping[Import, Sequence[Library | None]]
"""For each location of an import, what is there."""


def check_namespaces(header: Header) -> Iterator[Placed]:
    """What is wrong with the imports whatever they lead to."""
    if header.dialect != "marklogic":
        yield from _repeated(header.module_imports, REPEATED_MODULE)
    yield from _repeated(header.schema_imports, REPEATED_SCHEMA)
    for each in header.module_imports:
        if not each.uri:
            yield _at(each.site, EMPTY_NAMESPACE, "A module import needs a namespace.")
    for each in header.schema_imports:
        if each.prefix and not each.uri:
            message = f"`{each.prefix}` cannot be bound to a schema that has no namespace."
            yield _at(each.site, PREFIX_WITHOUT_NAMESPACE, message)
    for each in (*header.module_imports, *header.schema_imports):
        for uri, site in [(each.uri, each.site), *((at.uri, at.site) for at in each.locations)]:
            if _BROKEN_ESCAPE.search(uri):
                yield _at(site, INVALID_URI, "In a URI, `%` needs two hexadecimal digits after it.")
    if header.target_namespace == "":
        unit = next(each for each in header.units if each.tree.kind == "module_decl")
        site = Site(unit, Span(unit.tree.start, unit.tree.end))
        yield _at(site, EMPTY_NAMESPACE, "A library needs a namespace.")


def check_libraries(
    header: Header, libraries: Libraries, declared: frozenset[Symbol]
) -> Iterator[Placed]:
    for wanted in header.module_imports:
        taken, seen = set(declared), set()
        for index, library in enumerate(libraries.get(wanted, ())):
            location = next(iter(wanted.locations[index:]), None)
            if library is None:
                yield not_found("module", wanted, location)
            elif library not in seen:
                site = (location or wanted).site
                for found in _check_library(wanted, library, site.span, taken):
                    yield site.unit, found
                seen.add(library)
                taken |= library.public


def _check_library(
    wanted: Import, library: Library, span: Span, taken: set[Symbol]
) -> Iterator[Finding]:
    if library.error:
        is_fatal = library.error.severity is Severity.ERROR
        verdict = "cannot be imported" if is_fatal else "cannot be read"
        message = f"{library.name} {verdict}. {library.error.message}"
        yield finding(span, library.error.code, library.error.severity, message)
    elif library.target_namespace is None:
        yield WRONG_TARGET.at(
            span, f"{library.name} is not a library: it has no `module namespace`."
        )
    elif library.target_namespace != wanted.uri:
        message = f"{library.name} has the namespace {library.target_namespace}, not {wanted.uri}."
        yield WRONG_TARGET.at(span, message)
    for symbol in sorted(library.public & taken, key=str):
        if symbol[0].uri != wanted.uri:
            continue  # An engine that allows it keeps it to its module.
        name = ("$" if symbol[1] is None else "") + with_arity(symbol[0].local, symbol)
        message = f"{library.name} declares `{name}`, which is already declared or imported here."
        yield duplicate_rule(symbol).at(span, message)


def _repeated(imports: list[Import], rule: Rule) -> Iterator[Placed]:
    seen: set[str] = set()
    for each in imports:
        if each.uri in seen and not each.site.unit.errors:
            yield _at(each.site, rule, f"The namespace {each.uri} is already imported.")
        seen.add(each.uri)


def _at(site: Site, rule: Rule, message: str) -> Placed:
    return site.unit, rule.at(site.span, message)
