"""The examples of Park, Min and Chung, in today's syntax."""

from tests.support.actions import tidy
from tests.support.inlining import S1
from tests.support.workspace import shown_type

SECTION = """\
(: xqtype: type Section = section[title[text()], Section*] :)
(: xqtype: $sec0 as Section :)
declare variable $sec0 external;
"""


def test_figure_4_is_a_path(project):
    project.check(
        S1 + "for $book in /bib/book return local:s1($book)",
        "for $book in /bib/book return $book/title",
    )


def test_a_whole_document(project):
    project.check(S1 + "local:s1(/)", "/bib/book/title")


def test_the_data_of_figure_1_types_itself(project):
    book = "<book><title>T</title><author><last>L</last></author></book>"
    result = project.inlined(
        f"{S1}let $bib0 := <bib>{book}{book}</bib> return local:s1($bib0)", attached=False
    )
    assert result.endswith("return $bib0/book/title")


def test_figure_7_builds_a_surrogate(project):
    result = project.run(f"{SECTION}\n{S1}\nlocal:s1($sec0)", "--remove-unused", schema=None).out
    assert result.removeprefix(SECTION).strip() == tidy(
        """
        (: Specialised from local:s1 for section, as the stated type describes it. :)
        declare function local:s1-section($parent as element(section)) as element(title)+ {
          for $n in $parent/(title | section)
          return
            typeswitch ($n)
              case element(title) return $n
              default return local:s1-section($n)
        };

        local:s1-section($sec0)
        """
    )


def test_figure_9_filters_and_keeps_its_type(project):
    result = project.inlined(
        """
        declare function local:filter($nodes as node()*) as node()* {
          for $n in $nodes
          return
            if ($n/self::book or $n/self::last)
            then element {node-name($n)} {local:filter($n/*)}
            else local:filter($n/*)
        };
        local:filter(/bib)
        """
    )
    assert result == tidy(
        """
        for $n in /bib/book
        return
          element {node-name($n)} {
            for $last in $n/author/last return element {node-name($last)} {()}
          }
        """
    )
    assert shown_type(result, schema=project.folder / "bib.dtd") == "book[last[]+]*"


def test_figure_11_is_a_regular_path(project):
    project.check(
        """
        declare function local:s1($a) {
          for $n in $a return if ($n instance of element(chapter)) then local:s2($n/*) else ()
        };
        declare function local:s2($a) {
          for $n in $a
          return
            typeswitch ($n)
              case element(section) return local:s2($n/*)
              case element(title) return $n
              default return ()
        };

        local:s1(/doc/*)
        """,
        """
        (: Specialised from local:s2 for chapter, section, as doc.dtd describes them. :)
        declare function local:s2-chapter-or-section($parent as element()) as element(title)+ {
          for $n in $parent/(title | section)
          return
            typeswitch ($n)
              case element(title) return $n
              default return local:s2-chapter-or-section($n)
        };

        for $n in /doc/chapter return local:s2-chapter-or-section($n)
        """,
        schema="doc",
    )
