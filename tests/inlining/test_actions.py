"""What an editor is offered."""

import pytest

from tests.support.actions import Assist
from tests.support.inlining import S1

INLINE, PATHS, REMOVE = Assist("Inline local:s1"), Assist("Turn //"), Assist("Remove local:")


@pytest.fixture
def bib(project):
    return {"schema": project.folder / "bib.dtd"}


@pytest.fixture
def doc(project):
    return {"schema": project.folder / "doc.dtd"}


def test_the_title_names_the_schema_and_the_last_call_may_take_the_original_along(bib):
    titles = [each.action.title for each in INLINE.offers(S1 + "local:$0s1(/)", **bib)]
    assert titles == [
        "Inline local:s1 for bib.dtd",
        "Inline local:s1 for bib.dtd, and remove local:s1",
    ]
    Assist(titles[1]).check(f"(:~ Finds titles. :)\n{S1}\nlocal:s1($0/)", "/bib/book/title", **bib)


def test_the_original_stays_while_it_has_another_caller(bib):
    INLINE.check(S1 + "$0local:s1(/), local:s1(1)", S1 + "/bib/book/title, local:s1(1)", **bib)


def test_an_unused_original_can_be_removed_later():
    directive = "(: xqtype: type T = t[] :)"
    marked = S1.replace("function local:s1", "function $0local:s1")
    REMOVE.check(f"{directive}\n(: Finds titles. :)\n{marked}1", f"{directive}\n1")
    REMOVE.check_not_offered(marked + "local:s1(1)")
    REMOVE.check_not_offered('module namespace local = "urn:m";\n' + marked)


def test_it_is_disabled_with_the_reason(bib):
    INLINE.check_disabled(S1 + "$0local:s1(/)", "no known input type")
    inner = S1.replace("return local:s1", "return $0local:s1")
    INLINE.check_disabled(inner + "1", "part of the recursion", **bib)


def test_it_is_not_offered_on_other_calls(bib):
    INLINE.check_not_offered("declare function local:s1($a) { $a }; $0local:s1(/)", **bib)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("$0//last", "/bib/book/author/last"),
        ("/bib/book ! .//$0last/text()", "/bib/book ! author/last/text()"),
        ("reverse(/bib/book)$0//title", "reverse(/bib/book)/title"),
        ("count(//$0book[@year = 2000])", "count((/bib/book)[@year = 2000])"),
    ],
)
def test_descendants_become_child_paths(bib, before, after):
    PATHS.check(before, after, **bib)


def test_a_recursive_schema_gets_a_function(doc):
    PATHS.check(
        "for $c in /doc/chapter/section return $c//$0title",
        """
        (: Specialised from //title for section, as doc.dtd describes it. :)
        declare function local:title-in-section($parent as element(section)) as element(title)* {
          for $child in $parent/(title | section)
          return
            typeswitch ($child)
              case element(title) return $child
              default return local:title-in-section($child)
        };

        for $c in /doc/chapter/section return local:title-in-section($c)
        """,
        **doc,
    )


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("$0//title[1]", "no predicate on the position"),
        ("$0//*", "name one element"),
        ("/bib/book/author$0//title", "selects nothing"),
        ("parse-xml('<a/>')$0//title", "no known input type"),
    ],
)
def test_other_descendants_stay(bib, query, reason):
    PATHS.check_disabled(query, reason, **bib)
