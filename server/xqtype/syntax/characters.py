"""The smallest pieces of XQuery text: names, white space and comments."""

# XML's name characters, given by what they exclude: these classes compile several times faster.
_NEVER_IN_NAME = (
    r"\x00-,/:-@\[-^`{-\xb6\xb8-\xbf\xd7\xf7\u037e\u2000-\u200b\u200e-\u203e\u2041-\u206f"
    r"\u2190-\u2bff\u2ff0-\u3000\ud800-\uf8ff\ufdd0-\ufdef\ufffe\uffff\U000f0000-\U0010ffff"
)
NCNAME = rf"(?![-.0-9\xb7\u0300-\u036f\u203f\u2040])[^{_NEVER_IN_NAME}]++"
SPACE = r"[ \t\r\n]"


def comment_end(text: str, start: int) -> int | None:
    """Where the comment that opens at `start` ends, or None if it never does. Comments nest."""
    depth, position = 1, start + 2
    while (closer := text.find(":)", position)) >= 0:
        depth += text.count("(:", position, closer + 1)
        position = closer + 2
        depth -= text[closer - 1] != "("  # in `(:)` the colon belongs to the opener
        if depth == 0:
            return position
    return None
