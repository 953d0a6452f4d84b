from collections.abc import Iterator

from xqtype.checks.findings import Placed, Severity, removal
from xqtype.checks.rule import Rule
from xqtype.checks.usage import Usage
from xqtype.core.header import Header
from xqtype.syntax.tree import Span

RULE = Rule(
    "unused-namespace",
    "Nothing uses the prefix that a namespace declaration binds.",
    why="A prefix counts as used in a name, an annotation, an option, a pragma, a directive, and "
    'in a string such as `"p:a"`, which may become an `xs:QName` at run time.',
    example='declare namespace tei = "http://www.tei-c.org/ns/1.0";\n1',
    advice="The quick fix removes the declaration.",
    severity=Severity.HINT,
    unnecessary=True,
)


def check(header: Header, usage: Usage) -> Iterator[Placed]:
    for binding in header.bindings:
        unit = binding.site.unit
        is_declared = unit.tree.kind == "namespace_decl" and binding.uri
        if is_declared and binding.prefix not in usage.prefixes:
            fix = removal("Remove the declaration", Span(unit.tree.start, unit.tree.end))
            message = f"The prefix `{binding.prefix}` is never used."
            yield unit, RULE.at(binding.site.span, message, fix)
