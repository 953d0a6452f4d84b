"""The examples of Park, Min and Chung, in today's syntax."""

from tests.support.inlining import S1


def test_figure_4_is_a_path(project):
    project.check(
        S1 + "for $book in /bib/book return local:s1($book)",
        "for $book in /bib/book return $book/title",
    )


def test_a_whole_document(project):
    project.check(S1 + "local:s1(/)", "/bib/book/title")
