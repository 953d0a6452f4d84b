"""Static errors in the version declaration, the setters and the namespace declarations."""

import re
from collections.abc import Iterator

from xqtype.checks.findings import Finding, Placed, Severity, finding, removal
from xqtype.checks.rule import Rule
from xqtype.core.collations import unknown_collation
from xqtype.core.dialects import DIALECTS, LEGACY_VERSION
from xqtype.core.header import RESERVED_MESSAGE, Header, is_reserved_binding, uri_value
from xqtype.core.lowering.names import span_of
from xqtype.syntax.literals import string_value
from xqtype.syntax.tree import Node, Span, Token


def _only_once(code: str, what: str, declaration: str) -> Rule:
    return Rule(code, f"A module declares {what} twice.", f"{declaration};\n{declaration};\n1")


VERSION = Rule("XQST0031", "The version of XQuery is not supported.", 'xquery version "2.0";\n1')
ENCODING = Rule("XQST0087", "The encoding is not a valid name.", 'xquery encoding "UTF 8";\n1')
REPEATED_PREFIX = Rule(
    "XQST0033",
    "A module binds one prefix twice.",
    'declare namespace p = "urn:a";\ndeclare namespace p = "urn:b";\n<p:a/>',
)
RESERVED_BINDING = Rule(
    "XQST0070",
    "The prefix `xml` or `xmlns`, or the namespace of either, is bound anew.",
    'declare namespace xml = "urn:a";\n<xml:a/>',
)
COLLATION = Rule(
    "XQST0038",
    "A module declares the default collation twice, or one that does not exist.",
    'declare default collation "german";\n1',
)
DEFAULT_NAMESPACE = _only_once(
    "XQST0066", "a default namespace", 'declare default element namespace "urn:a"'
)
_SETTERS = {
    "base_uri_decl": _only_once("XQST0032", "the base URI", 'declare base-uri "urn:a"'),
    "default_collation_decl": COLLATION,
    "copy_namespaces_decl": _only_once(
        "XQST0055", "how to copy namespaces", "declare copy-namespaces preserve, inherit"
    ),
    "ordering_mode_decl": _only_once("XQST0065", "the ordering mode", "declare ordering ordered"),
    "construction_decl": _only_once(
        "XQST0067", "the construction mode", "declare construction strip"
    ),
    "boundary_space_decl": _only_once(
        "XQST0068", "what to do with boundary space", "declare boundary-space strip"
    ),
    "empty_order_decl": _only_once(
        "XQST0069", "the order of empty sequences", "declare default order empty least"
    ),
    "revalidation_decl": _only_once(
        "XUST0003", "the revalidation mode", "declare revalidation skip"
    ),
}
RULES = (
    VERSION,
    ENCODING,
    REPEATED_PREFIX,
    RESERVED_BINDING,
    DEFAULT_NAMESPACE,
    *_SETTERS.values(),
)

_ENCODING_NAME = re.compile(r"[A-Za-z][A-Za-z0-9._-]*")


def check(header: Header) -> Iterator[Placed]:
    yield from _check_bindings(header)
    seen: set[str] = set()
    for unit in header.units:
        if not unit.errors:
            for found in (*_check_repeat(unit.tree, seen), *_check_values(header, unit.tree)):
                yield unit, found


def legacy_version(header: Header) -> Finding | None:
    """The one finding for a module that its engine runs, and that cannot be read."""
    is_legacy = header.version == LEGACY_VERSION or (
        header.has_legacy_prolog and not header.version
    )
    if not is_legacy or header.dialect != "marklogic":
        return None
    message = f"XQuery {LEGACY_VERSION} is not supported, so the module is not checked."
    return finding(Span(0, 0), VERSION.code, Severity.WARNING, message)


def _check_bindings(header: Header) -> Iterator[Placed]:
    bound: dict[str, str] = {}
    allows_echo = header.dialect in ("exist", "marklogic")
    for binding in header.bindings:
        unit, span = binding.site.unit, binding.site.span
        imports_own = unit.tree.kind == "module_import" and binding.uri == header.target_namespace
        is_echo = bound.get(binding.prefix) == binding.uri
        if is_reserved_binding(binding.prefix, binding.uri):
            yield unit, RESERVED_BINDING.at(span, RESERVED_MESSAGE)
        elif binding.prefix in bound and not (is_echo and (imports_own or allows_echo)):
            yield unit, REPEATED_PREFIX.at(span, f"The prefix `{binding.prefix}` is already bound.")
        bound[binding.prefix] = binding.uri


def _check_repeat(tree: Node, seen: set[str]) -> Iterator[Finding]:
    if tree.kind in _SETTERS:
        setting, rule = tree.kind, _SETTERS[tree.kind]
    elif _sets_default_namespace(tree):
        setting, rule = "function" if tree.has("function") else "element", DEFAULT_NAMESPACE
    else:
        return
    if setting in seen:
        fix = removal("Remove the declaration", span_of(tree)) if tree.has("declare") else None
        yield rule.at(span_of(tree), "An earlier declaration already sets this.", fix)
    seen.add(setting)


def _sets_default_namespace(tree: Node) -> bool:
    return tree.kind in ("default_namespace_decl", "schema_import") and tree.has("default")


def _check_values(header: Header, tree: Node) -> Iterator[Finding]:
    literal = tree.token("STRING")
    if literal is None:
        return
    if tree.kind == "version_decl":
        yield from _check_version(header, tree)
    elif tree.kind == "default_collation_decl":
        if problem := unknown_collation(uri_value(literal), header.base_uri):
            yield COLLATION.at(span_of(literal), problem)
    elif _sets_default_namespace(tree) and is_reserved_binding("", uri_value(literal)):
        yield RESERVED_BINDING.at(span_of(literal), RESERVED_MESSAGE)


def _check_version(header: Header, tree: Node) -> Iterator[Finding]:
    version, encoding = tree.after("version"), tree.after("encoding")
    supported = DIALECTS[header.dialect].versions
    if version and header.version not in supported:
        message = f"XQuery {header.version} is not supported, only {', '.join(supported)}."
        for name, dialect in DIALECTS.items():
            if header.version in dialect.versions:
                message += (
                    f' It is that of {dialect.title}: set `dialect = "{name}"` in xqtype.toml.'
                )
        yield VERSION.at(span_of(version), message)
    if isinstance(encoding, Token) and not _ENCODING_NAME.fullmatch(string_value(encoding.text)):
        message = "An encoding's name is a letter, and then letters, digits, `.`, `_` or `-`."
        yield ENCODING.at(span_of(encoding), message)
