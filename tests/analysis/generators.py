"""Seeded random updates, and queries that read little, so that a missed read shows."""

import re

from tests.soundness.queries import FUNCTIONS, random_query
from xqtype.types.axis import Axis

_HELPERS = """
declare namespace p = "urn:other";
declare function local:text($s as xs:string?) { $s };
declare function local:down($n) { $n/a, $n/(b | c) ! local:down(.) };
declare function local:call($f as function(xs:string) as item()*, $x) { $f($x) };
"""
_UPDATING = """
declare namespace p = "urn:other";
declare updating function local:clear($n) { for $c in $n/* return (delete node $c/@*,
  if ($c/self::b) then delete node $c else local:clear($c)) };
"""

_TEMPLATES = {
    "path": ["<chain>"] * 4 + ["//<name>", "/*/*", "<path>/<step>", "<path>/<step>", "//<name>/*"],
    "test": ["<name>"] * 4 + ["*", "*", "node()", "text()", "comment()", "*:<name>"],
    "step": [
        *(f"{axis.value}::<test>" for axis in Axis if axis.value not in ("attribute", "namespace")),
        *["<test>", "<test>", "text()", "..", "@*", "@<attribute>", "processing-instruction(p)"],
        *["<test>[<predicate>]", "self::*[<predicate>]", "(<name>, <name>)", "/<test>[2]"],
    ],
    "predicate": [
        *["1", "2", "last()", "<step>", "<step>", "not(<step>)", "<step> and <step>"],
        *["<step> or <step>", "@<attribute> = '1'", ". = 'x'", "name() = '<name>'"],
    ],
    "nodes": [
        *["<path>"] * 6,
        *["<path>[<predicate>]", "(<path>)[<predicate>]", "<path> except <path>"],
        *["<path>//text()", "<path>/text()", "<path>//@<attribute>", "local:down(<path>)"],
        *["innermost(<path>)", "outermost(<path>)", "[<path>]?*", "map { 1: <path> }(1)"],
        "filter(<path>, function($n) { exists($n/<name>) })",
        "fold-left(1 to 2, <path>, function($all, $_) { $all/<step> })",
        "sort(<path>, (), function($n) { $n/@<attribute> })",
        "<path> ! (if (<step>) then .. else *)",
        "<path> ! (typeswitch (.) case $e as element(<name>) return $e/* default return .)",
        "for $n in <path> return typeswitch ($n) case element(<name>) return () default return $n",
        "typeswitch (<path>) case element(<name>) return () default $rest return $rest",
    ],
    "query": [
        *["count(<nodes>)", "<nodes>", "(<nodes>) ! name()", "(<nodes>) ! string()"] * 3,
        *["(<nodes>) ! path()", "(<nodes>) ! has-children()", "(<nodes>) ! count(<step>)"],
        *["(<nodes>) ! local:text(.)", "(<nodes>) ! local:call(function($s) { $s }, .)"],
        *["(<nodes>)[self::*] ! sort(in-scope-prefixes(.))", "(<nodes>) ! lang('en')"],
        *["deep-equal(<nodes>, <nodes>)", "(<nodes>)[1] &lt;&lt; (<nodes>)[last()]"],
        *["count(element x { (<nodes>)/node() }/text())", "for-each(<nodes>, string-length#1)"],
        "(<nodes>) ! (. instance of element(<name>))",
        "for $n in <nodes> group by $k := name($n) order by $k return count($n)",
        "count(id('1')/*)",
    ],
    "target": ["<path>", "<path>", "<path>[<predicate>]", "<path>/@*", "<path>/node()[1]"],
    "new": [
        *["element <name> {}", "element <name> { element <name> { 'new' } }", "element z {}"],
        *["'new'", "comment { 'new' }", "(<path>)[not(. instance of attribute())][1]"],
        "element <name> { attribute <attribute> { 1 } }",
    ],
    "property": ["attribute <written> { 1 }", "attribute xml:lang { 'en' }"],
    "written": ["<attribute>", "z", "p:z", "xml:id"],
    "where": ["into", "as first into", "as last into"],
    "update": [
        *["delete nodes <target>"] * 4,
        *["for $t in (<target>)[self::*] return insert nodes <new> <where> $t"] * 2,
        "for $t in (<target>)[self::*] return insert node <property> into $t",
        "for $t in (<target>)[parent::*] except //@* return insert nodes <new> before $t",
        "for $t in (<target>)[parent::*] except //@* return insert nodes <new> after $t",
        "for $t in (<target>)[parent::*] except //@* return replace node $t with <new>",
        "for $t in (<path>)/@*[1] return replace node $t with <property>",
        *["for $t in <target> return replace value of node $t with '<value>'"] * 2,
        *["for $t in (<target>)[self::*] return rename node $t as '<name>'"] * 2,
        "for $t in (<target>)[self::*] return rename node $t as 'p:z'",
        "for $t in (<path>)/@*[1] return rename node $t as '<written>'",
        "local:clear(<path>)",
        "<update>, <update>",
    ],
    "value": ["new", "", "1"],
}
_SLOT = re.compile(r"<(\w+)>")


def _grow(sort, rng, schema, depth=0):
    if sort == "chain":
        return _chain(rng, schema)
    names = {"name": schema.element_names, "attribute": schema.attribute_names or ["id"]}
    choices = names.get(sort) or _TEMPLATES[sort][: 1 if depth > 5 else None]
    return _SLOT.sub(lambda slot: _grow(slot[1], rng, schema, depth + 1), rng.choice(choices))


def _chain(rng, schema):
    """A path from the root that the schema allows."""
    rule, path = schema.rules[0], f"/{schema.root}"
    for _ in range(rng.randint(1, 3)):
        model = rule.model
        while model and model.operator != "ref":
            model = rng.choice(model.parts)
        if model:
            rule = schema.rules[model.parts[0]]
            path += f"/{rule.name}"
    return path


def _prolog(schema, functions):
    return f'declare default element namespace "{schema.namespace}";{functions}\n'


def query(rng, schema):
    """A prolog and a body."""
    if rng.random() < 0.7:
        return _prolog(schema, _HELPERS), _grow("query", rng, schema).replace("&lt;", "<")
    body = random_query(rng, schema, depth=rng.randint(1, 3))
    return _prolog(schema, FUNCTIONS), rng.choice([body, f"count({body})"])


def update(rng, schema):
    return _prolog(schema, _UPDATING), _grow("update", rng, schema)
