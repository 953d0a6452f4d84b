"""Where a rewrite is not certain, the call stays and the reason is given."""

import pytest

from tests.support.inlining import S1
from tests.support.workspace import write_files


@pytest.mark.parametrize(
    "recursion",
    [
        "$n/following-sibling::*[1] ! local:f(.)",
        "$n/.. ! local:f(.)",
        "if ($n/@year) then local:f($n) else ()",
        "$n/descendant-or-self::* ! local:f(.)",
        "$n/* ! local:f(<copy>{.}</copy>)",
        "for-each($n/*, local:f#1)",
    ],
)
def test_not_structural(project, recursion):
    query = f"declare function local:f($n) {{ name($n), {recursion} }}; local:f(/bib)"
    project.check_refused(query, "not structural")


@pytest.mark.parametrize(
    "caller",
    [
        "local:s1(parse-xml('<a/>'))",
        "local:s1((/bib, parse-xml('<a/>')))",
        "declare variable $book as element() external; local:s1($book)",
        "declare function local:g($b as element(book)) { local:s1($b) }; "
        "parse-xml('<book/>')/* ! local:g(.)",
        "declare function local:g($b) { local:s1($b) }; parse-xml('<book/>')/book ! local:g(.)",
        "declare function local:g($b as element(book)) { local:s1($b) }; local:g#1",
        "declare function local:g($b) { local:s1($b) }; local:g(/bib), function-lookup((), 1)",
    ],
)
def test_no_known_input_type(project, caller):
    project.check_refused(S1 + caller, "no known input type")


def test_content_of_any_type_keeps_the_original(project):
    result = project.inlined(S1 + "local:s1(<r><title/>{parse-xml('<a><title/></a>')/*}</r>)")
    assert "declare function local:s1(" in result


def test_samples_prove_nothing(project):
    query = f'(: xqtype: schema "bib.xml" :)\n{S1}local:s1(/bib)'
    project.check_refused(query, "guessed from samples", schema=None)


@pytest.mark.parametrize(
    ("prolog", "reason"),
    [
        ("declare %private function m:label($n) { name($n) };", "private to its module"),
        ("declare boundary-space preserve; declare function m:label($n) { 1 };", "other settings"),
        (
            'declare default element namespace "urn:x"; declare function m:label($n) { 1 };',
            "default namespace",
        ),
    ],
)
def test_code_that_cannot_leave_its_module(project, prolog, reason):
    function = "declare function m:f($n) { <a>{m:label($n), $n/* ! m:f(.)}</a> };"
    write_files(project.folder, {"m.xqm": f'module namespace m = "urn:m"; {prolog} {function}'})
    project.check_refused('import module namespace m = "urn:m" at "m.xqm"; m:f(/bib)', reason)


def test_a_collation_may_equate_names(project):
    uri = "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive"
    project.check_refused(f'declare default collation "{uri}";\n{S1}local:s1(/)', "collation")


def test_an_updating_function(project):
    project.check_refused(
        """
        declare updating function local:f($n) {
          delete node $n/@*, for $c in $n/* return local:f($c)
        };
        local:f(/bib)
        """,
        "is updating",
    )


def test_a_function_with_a_try(project):
    function = "declare function local:f($n) { try { $n/* ! local:f(.) } catch * { 1 } };"
    project.check_refused(function + "local:f(/bib)", "has a `try`")
