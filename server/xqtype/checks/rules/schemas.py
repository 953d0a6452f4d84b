"""Schemas that cannot be loaded, or only in part."""

from xqtype.checks.findings import Placed, Severity
from xqtype.checks.rule import Rule
from xqtype.checks.rules.imports import WRONG_TARGET
from xqtype.checks.rules.unresolved_module import not_found
from xqtype.core.header import Import
from xqtype.schema.errors import SchemaError

INVALID_SCHEMA = Rule(
    "invalid-schema",
    "The schema that a directive or `xqtype.toml` names is missing or broken.",
    why="The query is checked as if it had no schema. The message names the file and the line.",
    example='(: xqtype: schema "missing.dtd" :)\n/site',
)
INCOMPLETE_SCHEMA = Rule(
    "incomplete-schema",
    "A schema includes a file that cannot be found.",
    why="Reading a schema never opens a network connection. What the missing file would declare "
    "may hold anything, so paths into it are not checked.",
    example='(: xqtype: schema "site.dtd" :)\n/site',
    files={"site.dtd": '<!ENTITY % more SYSTEM "more.dtd">\n%more;\n<!ELEMENT site ANY>'},
    advice="Put the file beside the schema, or map its address in an XML catalog.",
    severity=Severity.WARNING,
)

RULES = (INVALID_SCHEMA, INCOMPLETE_SCHEMA)


def failed_import(wanted: Import, error: SchemaError | None) -> Placed:
    """An `import schema` whose file is unusable or, without an error, was not found."""
    if error is None:
        return not_found("schema", wanted, next(iter(wanted.locations), None))
    message = f"The schema for {wanted.uri or 'no namespace'} cannot be imported: {error}"
    return wanted.site.unit, WRONG_TARGET.at(wanted.site.span, message)
