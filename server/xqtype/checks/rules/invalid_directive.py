from collections.abc import Collection, Iterable, Iterator, Mapping

from xqtype.checks.findings import Placed, change_to
from xqtype.checks.rule import Rule
from xqtype.core.directives import INVALID, IgnoreDirective
from xqtype.core.header import Header
from xqtype.core.spelling import did_you_mean, nearest
from xqtype.syntax.unit import Unit

RULE = Rule(
    INVALID,
    "An `xqtype:` comment is malformed, misplaced or repeated, or names something unknown.",
    why="A directive that was silently skipped would leave the code unchecked. The directives are "
    '`schema "FILE"`, `type Name = TYPE`, `context as TYPE`, `$name as TYPE`, `expect TYPE` and '
    "`ignore[CODE, ...]`.",
    example="(: xqtype: expcet xs:integer :)\n1",
    advice="Where a word is misspelt, the quick fix writes the nearest right one.",
)


def check_repeats(header: Header) -> Iterator[Placed]:
    defined: set[str] = set()
    for unit, directive in header.type_directives:
        name = directive.name
        if name.value in defined:
            yield unit, RULE.at(name.span, f"The type `{name.value}` is already defined.")
        defined.add(name.value)
    for unit, context in header.context_directives[1:]:
        yield unit, RULE.at(context.span, "Another directive already gives the context its type.")


def check_ignored_codes(
    ignores: Mapping[Unit, Iterable[IgnoreDirective]], known: Collection[str]
) -> Iterator[Placed]:
    for unit, directives in ignores.items():
        for code in (code for each in directives for code in each.codes):
            if code.value not in known:
                meant = nearest(code.value, known)
                message = f"There is no rule `{code.value}`.{did_you_mean(meant)}"
                yield unit, RULE.at(code.span, message, change_to(code.span, meant))
