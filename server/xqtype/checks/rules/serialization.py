"""Static errors in the declarations that shape output: decimal formats and output options."""

import unicodedata
from collections.abc import Iterator

from xqtype.checks.findings import Finding, Placed, change_to
from xqtype.checks.rule import Rule
from xqtype.core.context import StaticContext
from xqtype.core.header import Header
from xqtype.core.lowering.names import Resolver, span_of
from xqtype.core.spelling import did_you_mean, nearest
from xqtype.syntax.literals import string_value
from xqtype.syntax.tree import Node, Token
from xqtype.types.names import OUTPUT, QName

_OUTPUT = f'declare namespace output = "{OUTPUT}";\n'

INVALID_PROPERTY = Rule(
    "XQST0097",
    "A decimal format gives a property a value that it cannot have.",
    'declare default decimal-format percent = "pc";\n1',
)
AMBIGUOUS_FORMAT = Rule(
    "XQST0098",
    "A decimal format gives one character two meanings in a picture.",
    'declare default decimal-format decimal-separator = ",";\n1',
    why="The properties that it leaves out keep their defaults. Here the grouping separator is "
    "still a comma.",
)
REPEATED_FORMAT = Rule(
    "XQST0111",
    "Two decimal formats have the same name, or both are the default.",
    'declare decimal-format f NaN = "-";\ndeclare decimal-format f NaN = "?";\n1',
)
REPEATED_PROPERTY = Rule(
    "XQST0114",
    "A decimal format sets one property twice.",
    'declare default decimal-format NaN = "-" NaN = "?";\n1',
)
OUTPUT_IN_LIBRARY = Rule(
    "XQST0108",
    "A library declares an output option.",
    f'module namespace lib = "urn:lib";\n{_OUTPUT}declare option output:indent "yes";',
)
UNKNOWN_OUTPUT = Rule(
    "XQST0109",
    "An output option names no serialization parameter.",
    f'{_OUTPUT}declare option output:indnet "yes";\n1',
)
REPEATED_OUTPUT = Rule(
    "XQST0110",
    "A module declares one output option twice.",
    f'{_OUTPUT}declare option output:indent "yes";\ndeclare option output:indent "no";\n1',
)
RULES = (
    INVALID_PROPERTY,
    AMBIGUOUS_FORMAT,
    REPEATED_FORMAT,
    REPEATED_PROPERTY,
    OUTPUT_IN_LIBRARY,
    UNKNOWN_OUTPUT,
    REPEATED_OUTPUT,
)

_PICTURE_CHARACTERS = {
    "decimal-separator": ".",
    "grouping-separator": ",",
    "exponent-separator": "e",
    "percent": "%",
    "per-mille": "‰",
    "zero-digit": "0",
    "digit": "#",
    "pattern-separator": ";",
}
_PARAMETERS = (
    *("allow-duplicate-names", "byte-order-mark", "cdata-section-elements", "doctype-public"),
    *("doctype-system", "encoding", "escape-uri-attributes", "html-version"),
    *("include-content-type", "indent", "item-separator", "json-node-output-method"),
    *("media-type", "method", "normalization-form", "omit-xml-declaration"),
    *("parameter-document", "standalone", "suppress-indentation", "undeclare-prefixes", "version"),
)


def check(header: Header) -> Iterator[Placed]:
    kinds = ("decimal_format_decl", "option_decl")
    units = [unit for unit in header.units if unit.tree.kind in kinds and not unit.errors]
    if not units:
        return
    resolver = Resolver(StaticContext(Header(header.dialect, bindings=header.bindings)))
    formats: set[QName | None] = set()
    options: set[QName] = set()
    for unit in units:
        token = unit.tree.name
        name = resolver.resolve(token)
        if unit.tree.kind == "decimal_format_decl":
            yield from ((unit, each) for each in _check_format(unit.tree, name, formats))
        elif token and name and name.uri == OUTPUT and header.dialect == "w3c":
            # The engines have parameters of their own, and pass over those that they cannot use.
            yield from ((unit, each) for each in _check_output(header, token, name, options))


def _check_format(tree: Node, name: QName | None, seen: set[QName | None]) -> Iterator[Finding]:
    if name in seen:
        yield REPEATED_FORMAT.at(span_of(tree), "This decimal format is already declared.")
    seen.add(name)
    values: dict[str, str] = {}
    for key, _, literal in (each.tokens() for each in tree.nodes()):
        value = string_value(literal.text)
        if key.text in values:
            yield REPEATED_PROPERTY.at(span_of(key), f"This format already sets `{key.text}`.")
        elif requirement := _unmet_requirement(key.text, value):
            yield INVALID_PROPERTY.at(span_of(literal), f"`{key.text}` must be {requirement}.")
        else:
            values[key.text] = value
    if clash := _clash(values):
        yield AMBIGUOUS_FORMAT.at(span_of(tree), clash)


def _unmet_requirement(key: str, value: str) -> str | None:
    if key not in ("infinity", "NaN") and len(value) != 1:
        return "one character"
    if key == "zero-digit" and unicodedata.decimal(value, None) != 0:
        return "a digit whose value is zero"
    return None


def _clash(values: dict[str, str]) -> str | None:
    characters = {key: values.get(key, default) for key, default in _PICTURE_CHARACTERS.items()}
    zero = ord(characters.pop("zero-digit"))
    meanings = {chr(zero + digit): "a decimal digit" for digit in range(10)}
    for key, character in characters.items():
        if character in meanings:
            return f"`{character}` would be both {meanings[character]} and the `{key}`."
        meanings[character] = f"the `{key}`"
    return None


def _check_output(header: Header, token: Token, name: QName, seen: set[QName]) -> Iterator[Finding]:
    span = span_of(token)
    if header.target_namespace is not None:
        yield OUTPUT_IN_LIBRARY.at(span, "Only a main module can declare output options.")
    elif name in seen:
        yield REPEATED_OUTPUT.at(span, f"`{token.text}` is already declared.")
    elif name.local not in _PARAMETERS:
        local = nearest(name.local, _PARAMETERS)
        meant = local and token.text.removesuffix(name.local) + local
        message = f"An option cannot set the parameter `{name.local}`.{did_you_mean(meant)}"
        yield UNKNOWN_OUTPUT.at(span, message, change_to(span, meant))
    seen.add(name)
