"""The words of directives and of xqDoc."""

import re
from collections.abc import Iterator

from xqtype.checks.registry import RULES
from xqtype.core.declarations import FunctionDeclaration, VariableDeclaration
from xqtype.ide.completion.items import Completion, CompletionKind, Completions, Group, pick, plain
from xqtype.ide.completion.symbols import types
from xqtype.ide.cursor import Cursor
from xqtype.syntax.characters import comment_end
from xqtype.syntax.tree import Span

_DIRECTIVES = {
    "schema": ('schema "FILE"', ('schema "', '"')),
    "type": ("type Name = TYPE", None),
    "context as": ("context as TYPE", None),
    "expect": ("expect TYPE", None),
    "ignore": ("ignore[CODE, ...]", ("ignore[", "]")),
}
_TAGS = ("@param", "@return", "@error", "@author", "@version", "@since", "@see", "@deprecated")
_ITEM_TYPES = (
    *("element()", "attribute()", "text()", "node()", "item()", "comment()", "document-node()"),
    *("map(*)", "array(*)", "function(*)", "none"),
)
_SCHEMA_SUFFIXES = (".dtd", ".xsd", ".rng", ".rnc", ".xml")

_LAST_WORD = re.compile(r"(?<![\w.:$@-])[$@]?(?:[\w.-]+:?[\w.-]*)?\Z")
_OPENING = r"\(:\s*xqtype:\s*"
_IN_FILE_NAME = re.compile(rf"""{_OPENING}schema\s*["']((?:[^"']*/)?)([^"'/]*)""")
_AFTER_FILE_NAME = re.compile(rf"""{_OPENING}schema\s*(["']).*\1\s+""")
_IN_CODES = re.compile(rf"{_OPENING}ignore\s*\[[^\]]*")
_IN_TYPE = re.compile(rf"{_OPENING}(?:expect\s|type\s+\S+\s*=|(?:context|\$\S+)\s+as\s).*", re.S)


def complete(cursor: Cursor) -> Completions | None:
    """None outside comments."""
    around = (c for c in cursor.unit.comments if c.start + 2 <= cursor.offset <= c.end)
    comment = next(around, None)
    written = cursor.unit.text[comment.start : cursor.offset] if comment else ""
    if not written or comment_end(written, 0):
        return None
    if file := _IN_FILE_NAME.fullmatch(written):
        typed, groups = file[2], [_files(cursor, file[1])]
    else:
        word = _LAST_WORD.search(written, max(len(written) - 200, 2))
        typed = word[0] if word else ""
        groups = list(_groups(cursor, written[: len(written) - len(typed)], typed))
    return pick(groups, typed, cursor.placed(Span(cursor.offset - len(typed), cursor.offset)))


def _groups(cursor: Cursor, before: str, typed: str) -> Iterator[Group]:
    if before.startswith("(:~") and typed.startswith("@"):
        yield plain(_TAGS, CompletionKind.KEYWORD)
    elif before.startswith("(:~") and before.rstrip().endswith("@param"):
        yield plain(_parameters(cursor), CompletionKind.VARIABLE)
    elif not before[2:].strip() and typed and "xqtype".startswith(typed):
        yield plain(["xqtype:"], CompletionKind.KEYWORD)
    elif re.fullmatch(_OPENING, before):
        yield Group(_DIRECTIVES, _directive)
        yield plain([f"{each} as" for each in _parameters(cursor)], CompletionKind.VARIABLE)
    elif _AFTER_FILE_NAME.fullmatch(before):
        yield plain(["root"], CompletionKind.KEYWORD)
    elif _IN_CODES.fullmatch(before):
        yield plain(sorted(RULES, key=lambda code: (code.isupper(), code)), CompletionKind.KEYWORD)
    elif _IN_TYPE.fullmatch(before):
        yield plain([*cursor.module.context.aliases, *_ITEM_TYPES], CompletionKind.TYPE)
        yield types(cursor.module, admits_complex=False)


def _directive(label: str) -> Completion:
    usage, around = _DIRECTIVES[label]
    return Completion(label, CompletionKind.KEYWORD, usage, around_cursor=around)


def _parameters(cursor: Cursor) -> list[str]:
    """Those of the function that follows, or the external variable that does."""
    match cursor.module.lowered(cursor.unit).declaration:
        case FunctionDeclaration(parameters=parameters):
            return [cursor.unit.text[slice(*each.span)] for each in parameters]
        case VariableDeclaration(name_span=span, external=True):
            return [cursor.unit.text[slice(*span)]]
    return []


def _files(cursor: Cursor, folder: str) -> Group:
    try:
        entries = sorted((cursor.module.path.parent / folder).iterdir())
        names = [each.name for each in entries if each.suffix.lower() in _SCHEMA_SUFFIXES]
        names += [f"{each.name}/" for each in entries if each.name[0] != "." and each.is_dir()]
    except (OSError, ValueError):
        names = []
    return plain(names, CompletionKind.FILE)
