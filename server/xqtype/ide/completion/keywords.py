"""Keywords. The parser says which of them can come next."""

import re
from collections.abc import Iterator
from functools import cache

from xqtype.ide.completion.items import Completion, CompletionKind, Group, plain
from xqtype.ide.unfinished import Unfinished
from xqtype.syntax.driver import Stack, shared_driver
from xqtype.types.axis import Axis
from xqtype.types.names import OUTPUT

_STANDARD = """
    return, for, let, where, order by, group by, count, stable order by, in, at, as, if, then, else,
    and, or, some, every, satisfies, switch, typeswitch, case, default, try, catch, function, map,
    array, element, attribute, text, comment, document, processing-instruction, namespace,
    eq, ne, lt, le, gt, ge, is, to, div, idiv, mod, union, intersect, except, instance of,
    treat as, castable as, cast as, ascending, descending, empty greatest, empty least, collation,
    allowing empty, for tumbling window, for sliding window, start, end, only end, when, previous,
    next, ordered, unordered, validate, lax, strict, insert node, insert nodes, delete node,
    delete nodes, replace node, replace value of node, rename node, into, as first into,
    as last into, before, after, with, copy, modify, transform with, invoke updating, external,
    declare function, declare variable, declare namespace, declare option, declare context item,
    declare updating function, declare default element namespace, declare default collation,
    declare default function namespace, declare default order empty, declare default decimal-format,
    declare boundary-space, declare base-uri, declare construction, declare ordering,
    declare copy-namespaces, declare decimal-format, declare revalidation, import module namespace,
    import schema namespace, import schema default element namespace, module namespace,
    xquery version, encoding, variable, preserve, strip, no-preserve, inherit, no-inherit, greatest,
    least, skip
"""
_OF_DIALECT = {
    "basex": """
        otherwise, while, finally, for member, for key, for value, contains text, coerce to, fn,
        update, declare type, declare record
    """,
    "exist": "update insert, update replace, update value, update rename, update delete",
    "marklogic": """
        object-node, array-node, number-node, boolean-node, null-node, binary,
        declare private function, declare private variable
    """,
}
_PLAIN_TESTS = ("text()", "node()", "comment()", "item()", "empty-sequence()", "namespace-node()")
_OPEN_TESTS = (
    *("element()", "attribute()", "document-node()", "processing-instruction()"),
    *("schema-element()", "schema-attribute()"),
)
_WILDCARD_TYPES = ("map(*)", "array(*)", "function(*)")
_ANNOTATIONS = {
    "http://exquery.org/ns/restxq": "path GET POST PUT DELETE HEAD OPTIONS consumes produces "
    "query-param form-param header-param cookie-param",
    OUTPUT: "method media-type indent encoding omit-xml-declaration html-version",
}
_OPENERS = ("declare", "import", "module", "xquery")
_TOKEN = re.compile(r"[\w-]+|::|\S")


def keywords(code: Unfinished) -> Group:
    found = list(dict.fromkeys(_phrases(code, code.stack)))
    if not found and code.word.text and code.history:
        # In `for $t in //text ret`, `text` was taken for the start of a constructor.
        as_name = shared_driver().attempt(code.history[-1].before, "NCNAME")
        found = list(_phrases(code, as_name)) if as_name else []
    return plain(found, CompletionKind.KEYWORD)


def declarations(code: Unfinished) -> Group:
    begun = [each for each in _phrases(code, code.stack) if each.startswith(_OPENERS)]
    return plain(begun, CompletionKind.KEYWORD)


def annotations(code: Unfinished) -> Group:
    """Those of the language, and those of RESTXQ and serialization where their prefix is bound."""
    prefixes = code.module.context.prefixes.by_uri
    bound = [(prefixes[uri], names) for uri, names in _ANNOTATIONS.items() if uri in prefixes]
    extra = [f"{prefix}:{name}" for prefix, names in bound for name in names.split()]
    return plain(["private", "public", "updating", *extra], CompletionKind.KEYWORD)


def axes(code: Unfinished) -> Group:
    fitting = [f"{axis.value}::" for axis in Axis] if code.accepts(["child", "::"]) else []
    return plain(fitting, CompletionKind.KEYWORD)


def kind_tests(code: Unfinished) -> Group:
    """Those that fit: in a step they are node tests, and after `as` any item type."""
    in_type = code.accepts(["item"])
    tests = (*_PLAIN_TESTS, *_OPEN_TESTS, *(_WILDCARD_TYPES if in_type else ()))

    def build(label: str) -> Completion:
        around = (label[:-1], ")") if label in _OPEN_TESTS else None
        return Completion(label, CompletionKind.TYPE, around_cursor=around)

    return Group(
        [each for each in tests if code.accepts(_TOKEN.findall(each)[:2], code.stack)], build
    )


def _phrases(code: Unfinished, stack: Stack) -> Iterator[str]:
    """Whole phrases, and the rest of one whose first words are already written."""
    row = shared_driver().actions[stack[0]]
    written = tuple([each.token.kind for each in code.history[-4:]])
    for before, words in _continuations(code.module.context.dialect):
        is_reached = words[0] in row and (not before or written[-len(before) :] == before)
        if is_reached and code.accepts(words, stack):
            yield " ".join(words)


@cache
def _continuations(dialect: str) -> list[tuple[tuple[str, ...], tuple[str, ...]]]:
    phrases = [
        tuple(each.split()) for each in f"{_STANDARD},{_OF_DIALECT.get(dialect, '')}".split(",")
    ]
    return [(words[:at], words[at:]) for words in phrases for at in range(len(words))]
