import pytest

from tests.support.findings import fixed_texts
from tests.support.workspace import codes, module_of

PROLOG = """declare variable $n external;
declare %updating function local:drop($x) { delete node $x };
"""


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("(local:drop($n), (), error())", []),
        ("if ($n) then delete node $n else ((), for $x in $n return ())", []),
        ("try { put($n, 'a.xml') } catch * { () }", []),
        ("switch (1) case 1 return delete node $n default return ()", []),
        ("unordered { delete node $n }", []),
        ("count($n transform with { delete node * })", []),
        ("count((local:drop#1, local:drop(?), %updating function() { delete node $n }))", []),
        ("local:drop($n), 1", ["XUST0001"]),
        ("unordered(delete node $n)", ["XUST0001"]),
        ("<a>{ invoke updating local:drop#1($n) }</a>", ["XUST0001"]),
        ("function() { delete node $n }", ["XUST0001"]),
        ("try { delete node $n } catch * { 1 }", ["XUST0001"]),
        ("%updating function() { 1 }", ["XUST0002"]),
        ("$n transform with { 1 }", ["XUST0002"]),
        ("delete node $n, local:unknown()", ["XPST0017"]),
    ],
)
def test_where_an_update_may_stand(body, expected):
    assert codes(module_of(PROLOG + body)) == expected


def test_the_fix_declares_the_function_updating():
    text = "declare function local:f($n) { delete node $n }; ()"
    assert fixed_texts(text, "XUST0001") == [text.replace("declare", "declare %updating")]
