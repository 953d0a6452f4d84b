from collections.abc import Iterator

from xqtype.checks.findings import Placed, Severity, removal
from xqtype.checks.rule import Rule
from xqtype.checks.usage import Usage, reflects
from xqtype.core.header import Header
from xqtype.syntax.tree import Span

RULE = Rule(
    "unused-import",
    "Nothing uses a function, a variable or the prefix of an imported module.",
    why="The processor loads and compiles the module all the same. A schema import is never "
    "reported, because it also changes how documents are validated. Nor is any import in a module "
    "that finds functions at run time, as by `function-lookup`.",
    example='import module namespace lib = "urn:lib" at "lib.xqm";\n1',
    files={"lib.xqm": 'module namespace lib = "urn:lib";\ndeclare variable $lib:one := 1;'},
    advice="The quick fix removes the import.",
    severity=Severity.HINT,
    unnecessary=True,
)


def check(header: Header, usage: Usage) -> Iterator[Placed]:
    if reflects(usage.symbols):
        return
    unnamed = [each for each in header.module_imports if each.prefix not in usage.prefixes]
    used = {name.uri for name, _ in usage.symbols} if unnamed else set()
    for each in unnamed:
        if each.uri not in used:
            unit = each.site.unit
            span = Span(unit.tree.start, unit.tree.end)
            message = f"Nothing from the module {each.uri} is used."
            yield unit, RULE.at(span, message, removal("Remove the import", span))
