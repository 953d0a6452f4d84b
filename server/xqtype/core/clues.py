"""The signs in a module's own text of the engine that it is written for."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from string import ascii_lowercase
from typing import NamedTuple

from xqtype.core.catalog.entries import read_catalog
from xqtype.core.dialects import BASEX, DIALECTS, EXIST, MARKLOGIC, W3C
from xqtype.core.header import HEADER_KINDS
from xqtype.syntax.tree import Token
from xqtype.syntax.unit import Unit
from xqtype.types.names import QName

ENGINES = ("basex", "exist", "marklogic")

_DECISIVE, _STRONG, _FAIR = 100, 3, 2


class Clue(NamedTuple):
    """Equal clues count once, however often they occur."""

    text: str
    engine: str
    weight: int
    prefix: str | None = None
    """A prefix that the module must leave unbound for the clue to hold."""


class Bound(NamedTuple):
    prefix: str


Sign = Clue | Bound

_VERSION = re.compile(r"""xquery\s+version\s*["']([^"']*)""")
_VERSIONS = {
    **{version: ("marklogic", _DECISIVE) for version in MARKLOGIC.versions if "-ml" in version},
    "4.0": ("basex", _DECISIVE),
    "3.1": ("marklogic", -_DECISIVE),
}
_URIS = re.compile(
    r"""["'](?:(?P<basex>https?://(?:www\.)?basex\.org)"""
    r"|(?P<exist>https?://(?:www\.)?exist(?:-db\.org|\.sourceforge\.net)"
    r"|xmldb:|resource:|java:org\.exist|/db/(?:apps|system)/)"
    r"""|(?P<marklogic>https?://(?:www\.)?marklogic\.com|/MarkLogic/))[^"']*"""
)
_BINDING = re.compile(r"""namespace\s+([\w.-]+)\s*=""")
_PREFIXES = frozenset({*BASEX.namespaces, *EXIST.namespaces, *MARKLOGIC.namespaces}).difference(
    W3C.namespaces
)
_LONGEST_PREFIX = max(map(len, _PREFIXES))
_COLON_IN_NAME = re.compile(":[A-Za-z]")
_PREFIXED_NAME = re.compile(r"(?<![\w.:-])([a-z]+):([A-Za-z][\w.-]*)(\s*[(#])?")
_UNMISTAKABLE = {
    **dict.fromkeys(["xdmp", "cts"], "marklogic"),
    **dict.fromkeys(["exist", "xmldb"], "exist"),
    "basex": "basex",
}
_ANNOTATIONS = {"rest": ("basex", "exist"), "unit": ("basex",), "perm": ("basex",)}


def signs_in_unit(unit: Unit) -> frozenset[Sign]:
    tree, signs = unit.tree, set[Sign]()
    if tree.kind in HEADER_KINDS:
        signs.update(_declared(unit.text[tree.start : tree.end]))
    for found in _vendor_names(unit.text, tree.start, tree.end):
        if not signs.issuperset(clues := [*_predeclared(found)]):
            token = tree.path_to(found.start())[-1]
            if isinstance(token, Token) and token.kind == "QNAME":
                signs.update(clues)
    for use in unit.vendor_syntax:
        if use.extension.telling:
            signs.update(Clue(use.extension.what, each, _FAIR) for each in use.extension.dialects)
    return frozenset(signs)


def signs_in_text(code: str) -> Iterator[Sign]:
    """Most of the same, without parsing, in text that has no comments."""
    yield from _declared(code)
    for found in _vendor_names(code, 0, len(code)):
        yield from _predeclared(found)


def scores(signs: Iterable[Sign]) -> Counter[str]:
    """How much speaks for each engine."""
    distinct = set(signs)
    totals = Counter[str]()
    for sign in distinct:
        if isinstance(sign, Clue) and Bound(sign.prefix or "") not in distinct:
            totals[sign.engine] += sign.weight
    return totals


def _vendor_names(code: str, start: int, end: int) -> Iterator[re.Match[str]]:
    """The names with an engine's prefix. A search for colons is far quicker than one for names."""
    for colon in _COLON_IN_NAME.finditer(code, start, end):
        before = code[max(start, colon.start() - _LONGEST_PREFIX) : colon.start()]
        prefix = before[len(before.rstrip(ascii_lowercase)) :]
        if prefix in _PREFIXES and (
            found := _PREFIXED_NAME.match(code, colon.start() - len(prefix), end)
        ):
            yield found


def _declared(code: str) -> Iterator[Sign]:
    if (version := _VERSION.search(code)) and version[1] in _VERSIONS:
        yield Clue(version[1], *_VERSIONS[version[1]])
    yield from (Clue(uri[0], uri.lastgroup or "", _FAIR) for uri in _URIS.finditer(code))
    yield from map(Bound, _BINDING.findall(code))


def _predeclared(name: re.Match[str]) -> Iterator[Clue]:
    """A name whose prefix needs no declaration in some engines.

    The author may have forgotten to import a `util` of their own, so a call counts only for the
    engines that have that very function.
    """
    prefix, local, call = name.groups()
    engines: Iterable[str] = ()
    if prefix in _UNMISTAKABLE:
        engines = [_UNMISTAKABLE[prefix]]
    elif name.string.endswith("%", 0, name.start()):
        engines = _ANNOTATIONS.get(prefix, ())
    elif call:
        engines = [each for each in ENGINES if _has_function(each, prefix, local)]
    for engine in engines:
        yield Clue(prefix, engine, _STRONG, prefix)


def _has_function(engine: str, prefix: str, local: str) -> bool:
    uri = DIALECTS[engine].namespaces.get(prefix)
    return uri is not None and QName(uri, local) in read_catalog(engine)
