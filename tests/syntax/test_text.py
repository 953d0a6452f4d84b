"""Lines and columns, and the values of literal text."""

from itertools import combinations_with_replacement

import pytest

from xqtype.syntax.lines import LineIndex
from xqtype.syntax.literals import attribute_text, element_text, string_value, template_text

TEXT = "a\r\né😀x\rb\x0c\u2028\n"


def test_lines_end_at_lf_crlf_and_cr_only():
    index = LineIndex(TEXT)
    assert [index.line_text(line) for line in range(4)] == ["a", "é😀x", "b\x0c\u2028", ""]


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 6), ("utf-16", 3), ("utf-32", 2)])
def test_columns_count_code_units(encoding, column):
    index = LineIndex(TEXT)
    assert index.position(TEXT.index("x"), encoding) == (1, column)
    assert index.offset(1, column, encoding) == TEXT.index("x")


def test_a_position_that_does_not_exist_moves_back():
    index = LineIndex(TEXT)
    assert index.offset(0, 99) == 1
    assert index.offset(99, 0) == len(TEXT)
    assert index.offset(1, 2, "utf-16") == TEXT.index("😀")


@pytest.mark.parametrize("typed", ["", "x", "\n", "\r", "\r\n", "\ny\r"])
def test_an_edited_index_is_that_of_the_new_text(typed):
    for start, end in combinations_with_replacement(range(len(TEXT) + 1), 2):
        edited = LineIndex(TEXT).edited(start, end, typed)
        fresh = LineIndex(TEXT[:start] + typed + TEXT[end:])
        assert (edited.text, edited.starts) == (fresh.text, fresh.starts)


def test_the_values_of_literal_text():
    assert string_value('"a""b\'\'{{&lt;&#x41;&#66;&amp;lt;\r\n"') == "a\"b''{{<AB&lt;\n"
    assert string_value("'open") == "open"
    assert element_text('{{""}}\r&nbsp;&bad;') == '{""}\n\xa0&bad;'
    assert attribute_text("a\r\n\t&#10;''", "'") == "a  \n'"
    assert template_text("``{{&lt;") == "`{&lt;"
