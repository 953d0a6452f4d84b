import pytest

from tests.support.findings import fixed_texts
from tests.support.workspace import codes, module_of, write_files

IGNORE = "(: xqtype: ignore[XPST0008] :)"


@pytest.mark.parametrize("line_break", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("text", "left"),
    [
        (f"$a, {IGNORE}\n$b", ["$b"]),
        (f"$a,\n{IGNORE} $b,\n$c", ["$a", "$c"]),
        (f"$a,\n  {IGNORE}\n$b,\n$c", ["$a", "$c"]),
        (f"{IGNORE}\n(: xqtype: expect item()* :)\n$a,\n$b", ["$b"]),
        (f"declare variable $_ := $a; {IGNORE}\n$b", ["$b"]),
        (f"declare variable $_ := $a; $b, {IGNORE}\n$c", ["$c"]),
        ("$a (: xqtype: ignore[dead-path, XPST0008] set by the server :)", []),
        ("$a (: xqtype: ignore[dead-path] :)", ["$a"]),
    ],
)
def test_which_lines_an_ignore_covers(text, left, line_break):
    text = text.replace("\n", line_break)
    assert [text[slice(*each.span)] for each in module_of(text).findings()] == left


def test_an_unknown_code_in_an_ignore():
    text = "1 (: xqtype: ignore[dead-paht] :)"
    assert fixed_texts(text, "invalid-directive") == [text.replace("paht", "path")]


def test_repeated_module_directives():
    text = "(: xqtype: type T = a[] :) (: xqtype: type T = b[] :) 1"
    assert codes(module_of(text)) == ["invalid-directive"]


def test_levels_from_the_configuration(tmp_path):
    rules = '[rules]\nunused-variable = "off"\nunused-parameter = "error"\n'
    path = write_files(tmp_path, {"xqtype.toml": rules}) / "query.xq"
    findings = module_of("let $a := 1 return function($b) { 2 }", path).findings()
    assert [(each.code, each.severity) for each in findings] == [("unused-parameter", "error")]


def test_foreign_syntax_names_its_owner():
    (finding,) = module_of("1 otherwise 2", dialect="w3c").findings()
    assert (finding.code, "BaseX" in finding.message) == ("XPST0003", True)
