from xqtype.checks.findings import Placed, Severity
from xqtype.checks.rule import Rule
from xqtype.core.header import Import, Location

RULE = Rule(
    "unresolved-module",
    "An imported module or schema cannot be found.",
    why="The processor may well know it, from its database or its own repository, so this is not "
    "the error XQST0059. Names in that namespace raise nothing further, and are not checked.",
    example='import module namespace lib = "urn:lib" at "missing.xqm";\nlib:run()',
    advice="Correct the location, or add the folder that holds the module to `module-paths` in "
    "`xqtype.toml`.",
    severity=Severity.WARNING,
)


def not_found(what: str, wanted: Import, location: Location | None) -> Placed:
    site = (location or wanted).site
    where = f" at {location.uri}" if location else ""
    named = f"{what} {wanted.uri}".strip()
    message = f"The {named} cannot be found{where}, so its names are not checked."
    return site.unit, RULE.at(site.span, message)
