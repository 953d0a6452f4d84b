"""What keeps a file from being checked at all."""

from xqtype.checks.findings import Severity
from xqtype.checks.rule import Rule
from xqtype.syntax.limits import MAX_MEGABYTES, MAX_NESTING

INPUT_LIMIT = Rule(
    "input-limit",
    f"A file is larger than {MAX_MEGABYTES} MB, or nested more than {MAX_NESTING} levels deep.",
    why="Past these limits the file, or the declaration that is nested too deeply, is not checked.",
    example=None,
    advice="Split the file, or bind inner parts of the expression to variables.",
)
GUESSED_ENCODING = Rule(
    "guessed-encoding",
    "A file is not UTF-8, and has neither a byte-order mark nor a declared encoding that fits.",
    why="It is read as Windows-1252. A processor may read it otherwise, or refuse it.",
    example=None,
    advice='Save it as UTF-8, or start it with `xquery version "3.1" encoding "windows-1252";`.',
    severity=Severity.WARNING,
)
INVALID_CONFIGURATION = Rule(
    "invalid-configuration",
    "The `xqtype.toml` that governs a file is broken.",
    why="The message names the file, and the key or line at fault.",
    example=None,
)
INTERNAL_ERROR = Rule(
    "internal-error",
    "A fault in xqtype kept it from checking a declaration.",
    why="It says nothing about the query. The other declarations are checked as usual.",
    example=None,
    severity=Severity.WARNING,
)

RULES = (INPUT_LIMIT, GUESSED_ENCODING, INVALID_CONFIGURATION, INTERNAL_ERROR)
