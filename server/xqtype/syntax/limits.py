"""How much input the parser takes on, and how much of it in one go."""

from collections.abc import Callable

from xqtype.syntax.tree import ParseError, Token

MAX_MEGABYTES = 10
MAX_NESTING = 500
MAX_BROKEN_UNITS = 200
"""Each may cost a search through the rest of the text, for the end of a string or a comment."""
MAX_ERRORS_IN_A_UNIT = 200
TOKENS_BETWEEN_CHECKPOINTS = 500
CHARACTERS_BETWEEN_CHECKPOINTS = 2_000

Checkpoint = Callable[[], None]
"""Called now and then during long work. It may raise, to abandon the work."""


def carry_on() -> None:
    """The checkpoint of work that nothing interrupts."""


class NestingError(Exception):
    def __init__(self, opener: Token) -> None:
        message = f"nested more than {MAX_NESTING} levels deep, so this code is not checked"
        self.error = ParseError(opener.start, opener.end, "input-limit", message)


def abandonment(rest: str) -> ParseError:
    """The error for what follows the last broken unit that is read."""
    start = min(len(rest) - len(rest.lstrip()), len(rest) - 1)
    message = f"{MAX_BROKEN_UNITS} declarations have syntax errors, so the rest is not checked"
    return ParseError(start, start + 1, "input-limit", message)


def size_error(text: str) -> ParseError | None:
    limit = MAX_MEGABYTES * 1024 * 1024
    most_bytes = len(text) * 4
    if most_bytes <= limit or len(text.encode(errors="replace")) <= limit:
        return None
    message = f"the file is larger than {MAX_MEGABYTES} MB, so it is not checked"
    return ParseError(0, 1, "input-limit", message)
