"""What holds for any text at all. The mutation tests and the fuzzer both ask."""

from tests.support.syntax import assert_well_formed, snapshot
from tests.support.workspace import module_of
from xqtype.syntax.module import parse, reparse
from xqtype.types.printing import show
from xqtype.types.reading import NotationError, read_type
from xqtype.types.subtyping import is_subtype

QUERIES = [
    """xquery version "3.1";\r
import module namespace m = "m" at "m.xqm"; (: trailing :)
declare variable $a := map { "k": [1, 2.5e0] }; declare variable $b := ``[a`{ $a?k }`]``;
(:~ doc :)
declare %private function local:f($x as xs:int?) {
  typeswitch ($x) case $i as xs:int return <a b="{ $i }">t<!--c--><![CDATA[<]]></a>
  default return ()
};

declare function local:g() { try { "
declare variable $in-string := 1;" } catch * { for $i in 1 to 3 order by $i return `n{ $i }` } };
copy $c := <a/> modify delete node $c/b return local:f($c)
""",
    """(: xqtype: type T = a[attribute(id), T*] :) (: xqtype: context as T :)
(: xqtype: expect xs:integer* :)
for tumbling window $w in .//a[@id]/.. start $s at $p when true() end when $p gt 1
let $k := $w ! name() => string-join() group by $k count $n
return switch ($k) case "a" return -$n default return function($x) { $x cast as xs:int? }(1)""",
    """declare context item as element() external; declare default element namespace "urn:d";
declare function local:h($a, $b := 1) { if ($a) { fn { . + 1 } } otherwise { "k": $a =!> f() } };
. update { rename node . as "b" }, a contains text "x" ftand "y", (# p:q c #) { <?pi x?> }""",
    """xquery version "1.0-ml"; try { object-node { "a": 1 }/property::* } catch ($e) { $e };
update insert element Q{u}e { attribute a { 1 } } into /a, some $x in *:b satisfies $x is .""",
]
TYPES = [
    "a[attribute(id)?, (b[] | c[text()])*, d[]{2,5}]+, xs:string?",
    "map(xs:string, array(item()*)) | element(Q{urn:a}b) | () | none",
    "(function(xs:int, node()?) as xs:double){3,}, document-node(element(*)), comment()",
]
FRAGMENTS = [
    *"\"'`(){}[]<>;,$/@?:&*+|\n\r ",
    *("(:", ":)", "<a>", "</a>", "<!--", "-->", "``[", "]``", " return ", "if (", "for $x in "),
    *("\ndeclare variable $v := 1;", "\ndeclare function ", "declare ", "; (: c :)", "é😀"),
]


def mutate(text, rng):
    start = rng.randint(0, len(text))
    end = start + rng.choice([0, 0, 0, 1, 3, 40])
    return text[:start] + rng.choice([*FRAGMENTS, "", "", text[end : end + 30]]) + text[end:]


def assert_parses(text):
    """The tree is well formed, and the same as when the middle of the text is typed last."""
    module = parse(text)
    assert_well_formed(module)
    earlier = parse(text[: len(text) // 2] + text[len(text) // 2 + 2 :])
    assert snapshot(reparse(earlier, text)) == snapshot(module)


def assert_is_checked(text):
    findings = module_of(text).findings()
    assert not [each.message for each in findings if each.code == "internal-error"]
    assert all(0 <= each.span.start <= each.span.end <= len(text) for each in findings)


def assert_reads_back(text):
    """Either an error within the text, or a type that is the same once printed and read."""
    try:
        type_ = read_type(text)
    except NotationError as error:
        assert 0 <= error.offset <= len(text)
        return
    again = read_type(show(type_))
    assert show(again) == show(type_) or (is_subtype(type_, again) and is_subtype(again, type_))


TARGETS = {
    "parser": (assert_parses, QUERIES),
    "checker": (assert_is_checked, QUERIES),
    "notation": (assert_reads_back, TYPES),
}
