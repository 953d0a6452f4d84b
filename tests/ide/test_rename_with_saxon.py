import pytest

from benchmarks.renames import Trial

QUERIES = [
    "let $a := 1 let $b := 20 return (for $a in ($a, $b) return $a + $b, $a)",
    "declare variable $g := 300; declare function local:f($a, $b) { $a - $b + $g };"
    "declare function local:h($a, $c) { $a * $c }; local:f(local:h(2, 3), 1)",
    "for $a at $i in (5, 6, 5) let $b := $i group by $k := $a order by $k return ($k, sum($b))",
    "let $a := 1 let $f := function($b) { function($c) { $a + 2 * $b + 4 * $c } } return $f(2)(3)",
]


@pytest.mark.parametrize("query", QUERIES)
def test_no_rename_that_is_allowed_changes_the_result(query):
    trial = Trial()
    trial.run(query)
    assert trial.changes == []
    assert trial.counts["fresh names given"] >= 3
    assert trial.counts["rival names refused"] >= 1
