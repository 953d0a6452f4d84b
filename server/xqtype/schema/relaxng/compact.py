"""Reads the compact syntax of RELAX NG."""

import re
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree, UnexpectedCharacters, UnexpectedToken

from xqtype.schema.errors import SchemaError
from xqtype.schema.relaxng.patterns import Pattern
from xqtype.syntax.resources import grammar_text
from xqtype.types.names import XML

_ESCAPE = re.compile(r"\\x+\{([0-9a-fA-F]+)\}")
_BEFORE_A_PATTERN = frozenset(["=", "|=", "&=", ",", "|", "&", "-", "parent"])
_TAGS = {
    "top_grammar": "grammar",
    "zero_or_more": "zeroOrMore",
    "one_or_more": "oneOrMore",
    "not_allowed": "notAllowed",
    "parent_ref": "parentRef",
}
_COMBINE = {"=": None, "|=": "choice", "&=": "interleave"}


@cache
def _parser() -> Lark:
    grammar = grammar_text("relaxng.lark")
    return Lark(grammar, parser="lalr", lexer="basic", propagate_positions=True)


def parse_compact_syntax(text: str, file: Path) -> Pattern:
    text = _ESCAPE.sub(_unescape, re.sub(r"\r\n?", "\n", text))
    documentation: dict[int | None, str] = {}
    parser = _parser().parse_interactive()
    try:
        for token in _without_annotations(_parser().lex(text, dont_ignore=True), documentation):
            parser.feed_token(token)
        tree = parser.feed_token(Token("$END", ""))
    except UnexpectedCharacters as error:
        raise SchemaError(f"unexpected character '{error.char}'", file, error.line) from None
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise SchemaError("unexpected end of file", file, len(text.splitlines())) from None
        raise SchemaError(f"unexpected '{error.token}'", file, error.line) from None
    return _Converter(file, documentation).schema(tree)


def _unescape(escape: re.Match[str]) -> str:
    """An escaped line end does not end a line, and nothing here tells it from a space."""
    code = int(escape[1], 16)
    return " " if code in (10, 13) or code > sys.maxunicode else chr(code)


def _without_annotations(
    tokens: Iterator[Token], documentation: dict[int | None, str]
) -> list[Token]:
    """Drop annotations, and file each `##` comment under the position of what it describes."""
    kept: list[Token] = []
    comments: list[str] = []
    depth = 0
    for token in tokens:
        if token.type == "SPACE" or (depth and token.type not in ("OPEN", "CLOSE")):
            continue
        if token.type == "OPEN":
            if not depth:
                _drop_annotation_name(kept)
            depth += 1
        elif token.type == "CLOSE" and depth:
            depth -= 1
        elif token.type == "DOCUMENTATION":
            comments.append(token.lstrip("#"))
        else:
            kept.append(token)
            if comments:
                documentation[token.start_pos] = " ".join(comments)
                comments.clear()
    return kept


def _drop_annotation_name(kept: list[Token]) -> None:
    """Before a `[`, drop `>> name`, or a name that stands alone among definitions."""
    before = kept[-2] if len(kept) > 1 else ""
    if before == ">>":
        del kept[-2:]
    elif kept and kept[-1].type in ("NAME", "PREFIXED_NAME") and before not in _BEFORE_A_PATTERN:
        kept.pop()


def _text(part: Any) -> str:
    """The name, operator or string that a token or a small tree spells."""
    if isinstance(part, Tree):
        return "".join(map(_text, part.children))
    if part.type == "STRING":
        return str(part[3:-3] if part.startswith(('"""', "'''")) else part[1:-1])
    return str(part).removeprefix("\\")


class _Converter:
    def __init__(self, file: Path, documentation: dict[int | None, str]) -> None:
        self._file = file
        self._documentation = documentation
        self._namespaces: dict[str, str | None] = {"": None, "xml": XML}

    def schema(self, tree: Tree[Any]) -> Pattern:
        *declarations, body = tree.children
        for declaration in declarations:
            prefix, uri = declaration.children
            namespace = _text(uri) if uri.children else None
            if prefix and declaration.data != "datatypes":
                self._namespaces[_text(prefix)] = namespace
            if declaration.data == "default_namespace":
                self._namespaces[""] = namespace
        return self._convert(body)

    def _convert(self, tree: Tree[Any], in_attribute: bool = False) -> Pattern:
        rule = str(tree.data)
        pattern = Pattern(_TAGS.get(rule, rule), getattr(tree.meta, "line", 1))
        pattern.documentation = self._documentation.get(getattr(tree.meta, "start_pos", None), "")
        parts = tree.children
        match rule, parts:
            case "attribute", [names, content]:
                pattern.parts = [self._convert(names, True), self._convert(content)]
                return pattern
            case "start_rule", [assignment, *parts]:
                pattern.tag, pattern.combine = "start", _COMBINE[_text(assignment)]
            case "define", [name, assignment, *parts]:
                pattern.text, pattern.combine = _text(name), _COMBINE[_text(assignment)]
            case "include" | "external", [location, inherit, *parts]:
                pattern.tag = "include" if rule == "include" else "externalRef"
                pattern.text = _text(location)
                pattern.namespace = self._namespace(_text(inherit) if inherit else "", pattern)
            case ("ref" | "parent_ref" | "data", [text, *_]) | ("value", [_, text]):
                pattern.text, parts = _text(text), []
            case "name", [name]:
                prefix, _, pattern.text = _text(name).rpartition(":")
                unqualified = in_attribute and not prefix
                pattern.namespace, parts = (
                    "" if unqualified else self._namespace(prefix, pattern),
                    [],
                )
            case "namespace_name", [name, *parts]:
                pattern.tag = "nsName"
                pattern.namespace = self._namespace(_text(name).removesuffix(":*"), pattern)
            case "any_name", _:
                pattern.tag = "anyName"
        pattern.parts = [self._convert(part, in_attribute) for part in parts if part is not None]
        return pattern

    def _namespace(self, prefix: str, where: Pattern) -> str | None:
        if prefix not in self._namespaces:
            raise SchemaError(f"the prefix '{prefix}' is not declared", self._file, where.line)
        return self._namespaces[prefix]
