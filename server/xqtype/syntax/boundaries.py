"""Finds where one unit ends and the next begins, when a parse cannot tell."""

import re

from xqtype.syntax.characters import SPACE, comment_end
from xqtype.syntax.driver import MARKUP_TEXTS, Stack, open_element
from xqtype.syntax.tree import Token

_DECLARATION = (
    rf"(?:declare{SPACE}+[%a-z]|import{SPACE}+(?:module|schema)\b|module{SPACE}+namespace\b"
    rf"|xquery{SPACE}+version\b)"
)
_BOUNDARY = re.compile(rf"[\r\n;][ \t]*+(?={_DECLARATION})")
_LANDMARK = re.compile(rf"""\(:|["']|{_BOUNDARY.pattern}""")
_BLANKS = re.compile(r"[ \t]*")
_SPACES = re.compile(rf"{SPACE}*")
_LINE_BREAK = re.compile(r"[\r\n]")
_LAST_LINE_BREAKS = re.compile(r"(?:\r\n?|\n){1,2}[ \t]*\Z")


def end_of_declaration(text: str, end: int) -> int:
    """Extends a declaration over the comments that finish its last line."""
    position = end
    while text.startswith("(:", start := _skip(_BLANKS, text, position)):
        close = comment_end(text, start)
        if close is None or _LINE_BREAK.search(text, start, close):
            return end
        position = close
    return start if position > end and text[start : start + 1] in "\r\n" else end


def end_of_broken_unit(text: str, start: int) -> int:
    """Where the text of the next declaration begins, with the comments that lead up to it."""
    first = _skip(_SPACES, text, start)
    while text.startswith("(:", first) and (close := comment_end(text, first)):
        first = _skip(_SPACES, text, close)
    if (boundary := _next_boundary(text, first)) is None:
        return len(text)
    if text[boundary.start()] == ";":
        return boundary.start() + 1
    end = _before_comments(text, first, boundary.end())
    # What is being typed keeps its own white space, so that the next unit does not change.
    breaks = _LAST_LINE_BREAKS.search(text, max(first + 1, end - 200), end)
    return breaks.start() if breaks else end


def _next_boundary(text: str, position: int) -> re.Match[str] | None:
    while found := _LANDMARK.search(text, position):
        position = found.end()
        if found[0] == "(:":
            if (close := comment_end(text, found.start())) is None:
                return _BOUNDARY.search(text, position)
            position = close
        elif found[0] not in "\"'":
            return found
        elif (close := text.find(found[0], position)) >= 0:
            inside = _BOUNDARY.search(text, position, close)
            if inside and not _ends_a_string(text, close):
                return inside
            position = close + 1
    return None


def _ends_a_string(text: str, quote: int) -> bool:
    """Tells the end of a query held in a string from the start of a string further down."""
    before = text[max(0, quote - 80) : quote].rstrip()[-1:]
    after = text[quote + 1 : quote + 80].lstrip()[:1]
    return before not in "(,=[" and after in ",);}"


def _before_comments(text: str, first: int, end: int) -> int:
    """Steps back over the comments that stand on lines of their own before `end`."""
    while True:
        close = end
        while close > first and text[close - 1] in " \t\r\n":
            close -= 1
        start = _comment_start(text, first + 1, close)
        if start is None or not _LAST_LINE_BREAKS.search(text, max(first, start - 200), start):
            return end
        end = start


def _comment_start(text: str, low: int, end: int) -> int | None:
    if not text.endswith(":)", low, end):
        return None
    depth, position = 1, end - 2
    while (opener := text.rfind("(:", low, position)) >= 0:
        depth += text.count(":)", opener + 2, position) - 1
        if depth == 0:
            return opener
        position = opener
    return None


def _skip(pattern: re.Pattern[str], text: str, position: int) -> int:
    match = pattern.match(text, position)
    return match.end() if match else position


class RunawayWatch:
    """Notices a constructor that was left open and is taking the rest of the module as its text.

    The parse would fail at the end of the text in any case. This spares it the way there.
    """

    KINDS = MARKUP_TEXTS | {"TEMPLATE_TEXT"}
    _PATIENCE = 4  # runs of text that hold the start of a declaration

    def __init__(self, text: str, base: int) -> None:
        self._text = text
        self._base = base
        self._seen = 0

    def has_run_away(self, stack: Stack, run: Token) -> bool:
        if not _BOUNDARY.search(run.text):
            return False
        self._seen += 1
        if self._seen != self._PATIENCE:
            return False
        position = self._base + run.end
        if run.kind == "TEMPLATE_TEXT":
            return self._text.find("`", position) < 0
        return run.kind != "ELEMENT_TEXT" or not self._is_closed(open_element(stack), position)

    def _is_closed(self, name: str, position: int) -> bool:
        tags = re.compile(rf"<(/?){re.escape(name)}(?:{SPACE}[^<>]*+)?(?<!/)>")
        depth = 1
        for tag in tags.finditer(self._text, position):
            depth += -1 if tag[1] else 1
            if depth == 0:
                return True
        return False
