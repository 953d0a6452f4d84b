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
UNREADABLE_FILE = Rule(
    "unreadable-file",
    "A file cannot be read, or is not text in the encoding that it declares.",
    example=None,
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

RULES = (INPUT_LIMIT, UNREADABLE_FILE, INVALID_CONFIGURATION, INTERNAL_ERROR)
