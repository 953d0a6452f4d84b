"""Seeded random queries over a schema's names, grown from templates.

In a template, `<nodes>` stands for any template or variable of that sort. `<+nodes>` binds a new
variable to the end of the template, and `<$>` names it again.
"""

import re

from xqtype.types.axis import Axis

FUNCTIONS = """
declare function local:copy($n as node()) {
  typeswitch ($n)
    case element(a) return <x>{ $n/* ! local:copy(.) }</x>
    case element(b) | comment() return $n/node() ! local:copy(.)
    case element() return element { node-name($n) } { $n/@*, $n/node() ! local:copy(.) }
    case document-node() return $n/* ! local:copy(.)
    case attribute() return ()
    default return $n
};
declare function local:find($all as node()*) as item()* {
  for $n in $all return if ($n/self::c) then ($n, local:find($n/*)) else local:find($n/*)
};
declare function local:above($n as node()?) as node()* { $n ! (local:above(..), .) };
declare function local:pairs($all) {
  if (empty($all)) then <end/> else (<k/>, head($all), local:pairs(tail($all)))
};
declare function local:backwards($all, $done) {
  if (exists($all)) then local:backwards(tail($all), ($all[1], $done)) else $done
};
"""

_TEMPLATES = {
    "start": ["/*", "/*/*", "/*/<name>", "//<name>", "//<name>", "//*", "/*/node()", "(/)", "."],
    "test": ["<name>", "<name>", "*", "*", "*", "node()", "text()", "comment()"],
    "kind": ["element(<name>)", "element()", "text()", "attribute()", "node()", "document-node()"],
    "type": ["<kind>", "<kind>?", "<kind>+", "<kind>*", "xs:integer", "xs:string*", "item()"],
    "step": [
        *(f"{axis.value}::<test>" for axis in Axis if axis.value not in ("attribute", "namespace")),
        *["<test>", "<test>", "..", "@*", "@<attribute>", "<test>[<predicate>]"],
        *(f"{axis}::*[<predicate>]" for axis in ("ancestor", "preceding-sibling", "descendant")),
    ],
    "predicate": ["1", "2", "last()", "last() - 1", "position() > 1", "<step>", "<step>", "<bool>"],
    "nodes": [
        *["<nodes>/<step>"] * 8,
        "<nodes>//<test>",
        "<nodes>/<step>/<step>",
        "<nodes>/(<step>, <step>)",
        "<nodes>/(<step> | <step>)",
        "<nodes>/(<step> except <step>)",
        "<nodes>/<nodes>",
        "<nodes>/root()",
        "<nodes> ! <step>",
        "<nodes>[<predicate>]",
        "<nodes>[<predicate>]",
        "<nodes>, <nodes>",
        "<nodes> union <nodes>",
        "<nodes> intersect <nodes>",
        "<nodes> except <nodes>",
        "reverse(<nodes>)",
        "head(<nodes>)",
        "tail(<nodes>)",
        "innermost(<nodes>)",
        "outermost(<nodes>)",
        "unordered(<nodes>)",
        "sort(<nodes>, (), name#1)",
        "for <+nodes> in <nodes> return <nodes>",
        "for <+nodes> in <nodes> return <$>/<step>",
        "for <+nodes> allowing empty in <nodes> return (<$>, <nodes>)",
        "for <+nodes> in <nodes> where <bool> return <nodes>",
        "for <+nodes> in <nodes> order by name(<$>) descending return (<$>, <nodes>)",
        "for <+nodes> in <nodes> group by $key := name(<$>) return <$>/<step>",
        "for tumbling window <+nodes> in <nodes> start $s when $s/* return <$>",
        "let <+nodes> := <nodes> return <nodes>",
        "let <+nodes> := <nodes> return if (<$>/<step>) then <$> else <nodes>",
        "let <+nodes> := <nodes> return if (<$> instance of <type>) then <$>/.. else <$>",
        "for <+nodes> in <nodes> return if (name(<$>) = '<name>') then <$>/* else <$>",
        "for <+nodes> in <nodes> return typeswitch (<$>) case <kind> return <$>/* default return .",
        "if (<bool>) then <nodes> else <nodes>",
        "element x { <any> }",
        "element y { <nodes>/@*, <any>, <any> }",
        "document { <nodes>/* }",
        "text { <values> }",
        "<nodes> ! local:copy(.)",
        "local:find(<nodes>)",
        "local:above(<nodes>[1])",
        "local:pairs(<nodes>)",
        "local:backwards(<nodes>, <nodes>)",
    ],
    "bool": [
        "exists(<nodes>)",
        "empty(<nodes>)",
        "not(<step>)",
        "boolean(self::<name>)",
        "local-name() = '<name>'",
        "name() != '<name>'",
        ". instance of <kind>",
        "<any> instance of <type>",
        "count(<nodes>) = 1",
        "<nodes> = '1'",
        "<bool> and <bool>",
        "<bool> or <bool>",
        "not(<bool>)",
        "every <+nodes> in <nodes> satisfies <$>/<step>",
    ],
    "number": ["1", "2", "0", "2.5", "1e0", "count(<nodes>)", "<number> + <number>", "-<number>"],
    "values": [
        "<number>",
        "<bool>",
        "''",
        "'a', <number>",
        "1 to 3",
        "<number> div 2",
        "data(<nodes>)",
        "<nodes>/name()",
        "<nodes>//@<attribute> ! (. * 2)",
        "distinct-values(<values>)",
        "sum((<number>, <nodes>//@<attribute>))",
        "max((<number>, <number>))",
        "avg(<nodes> ! count(*))",
    ],
    "any": [
        *["<nodes>"] * 12,
        *["<values>"] * 3,
        "<any>, <any>",
        "<any>[<number>]",
        "subsequence(<any>, <number>)",
        "subsequence(<any>, 2, 2)",
        "remove(<any>, 2)",
        "insert-before(<any>, 2, <any>)",
        "one-or-more(<any>)",
        "zero-or-one(<any>)",
        "for-each(<any>, function($x) { $x, 1 })",
        "filter(<any>, function($x) { $x instance of <type> })",
        "fold-left(<any>, <any>, function($all, $x) { $x, $all })",
        "fold-right(<nodes>, (), function($x, $all) { element n { $all, $x/* } })",
        "for <+any> at $at in <any> count $n where $n > 1 return (<$>, $at)",
        "typeswitch (<any>) case $c as <type> return $c default $d return (0, $d)",
        "switch (<number>) case 1 return <any> default return <any>",
        "try { exactly-one(<any>) } catch * { <any> }",
        "[<any>, <any>]",
        "array { <any> }?*",
        "array:reverse([<any>, <any>])?1",
        "array:flatten(([<any>], <any>))",
        "map { 'a': <any>, 'b': <any> }?a",
        "map:merge(<nodes> ! map { name(): . })",
    ],
}
_LEAVES = {"nodes": "<start>", "any": "<start>", "values": "1", "number": "2", "bool": "exists(*)"}
_EXPRESSIONS = {"nodes", "any", "values", "number", "bool"}
_SLOT = re.compile(r"<\+(\w+)>|<(\w+|\$)>")


def random_query(rng, schema, depth=3):
    names = {"name": schema.element_names, "attribute": schema.attribute_names or ["id"]}

    def grow(sort, depth, scope):
        if sort in names:
            return rng.choice(names[sort])
        variables = [name for name, held in scope if sort in (held, "any")]
        if variables and rng.random() < (0.4 if depth > 0 else 0.8):
            return rng.choice(variables)
        is_leaf = sort in _LEAVES and (depth <= 0 or rng.random() < 0.1)
        text = fill(_LEAVES[sort] if is_leaf else rng.choice(_TEMPLATES[sort]), depth, scope)
        return f"({text})" if sort in _EXPRESSIONS else text

    def fill(template, depth, scope):
        new, pending = f"$v{len(scope)}", []

        def slot(match):
            nonlocal scope
            if match[1]:
                pending.append((new, match[1]))
                return new
            if match[2] == "$":
                return new
            text = grow(match[2], depth - (match[2] in _EXPRESSIONS), scope)
            scope += tuple(pending)  # A variable's scope starts after its own source.
            pending.clear()
            return text

        return _SLOT.sub(slot, template)

    return grow("any", depth + 1, ())
