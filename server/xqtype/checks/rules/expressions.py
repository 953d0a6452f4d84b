"""Static errors within an expression. Parsing and lowering find them."""

from xqtype.checks.rule import Rule

RULES = (
    Rule(
        "XPST0003",
        "The text is not XQuery 3.1 with the Update Facility.",
        "for $x in (1, 2) retrun $x",
        why="The message says what was expected. The rest of the file is still checked.",
    ),
    Rule(
        "XPST0080",
        "The target of a cast is `xs:NOTATION`, `xs:anySimpleType` or `xs:anyAtomicType`.",
        "1 cast as xs:anyAtomicType",
    ),
    Rule(
        "XQST0076",
        "`order by` or `group by` names a collation that does not exist.",
        'for $word in ("b", "a") order by $word collation "german" return $word',
        why="A processor's own collations are taken on trust if their URI says `collation`, or "
        "starts with `?`.",
    ),
    Rule("XQST0079", "An extension expression has empty braces.", "(# local:hint #) { }"),
    Rule(
        "XQST0089",
        "A `for` variable and its positional variable have the same name.",
        "for $x at $x in (1, 2) return $x",
    ),
    Rule("XQST0090", "A character reference stands for no XML character.", '"&#0;"'),
    Rule(
        "XQST0094",
        "`group by` names a variable that its own FLWOR does not bind.",
        "let $key := 1\nreturn for $x in (1, 2) group by $key return $x",
    ),
    Rule(
        "XQST0103",
        "A window clause binds one name twice.",
        "for tumbling window $w in 1 to 4 start $w when true() return $w",
    ),
    Rule("XQST0125", "An inline function is `%public` or `%private`.", "%private function() { 1 }"),
    Rule(
        "XQST0134",
        "A step uses the namespace axis, which XQuery does not have.",
        "<a/>/namespace-node()",
        advice="Use `in-scope-prefixes` and `namespace-uri-for-prefix`.",
    ),
)
