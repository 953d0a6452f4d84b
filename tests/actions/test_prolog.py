import pytest

from tests.support.actions import Assist
from tests.support.workspace import codes, module_of, write_files

add_import = Assist("Import")
declare = Assist("Declare")
remove = Assist("Remove")

FILES = {
    "lib/text.xqm": """module namespace text = "urn:text";
        declare namespace app = "urn:app";
        declare variable $text:space := " ";
        declare function text:trim($a) { $a };
        declare function text:pad($a) { $a };
        declare %private function text:secret() { 1 };""",
    "other.xqm": 'module namespace o = "urn:other"; declare function o:pad($a) { $a };',
    "a.xsd": """<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:schema">
        <element name="book"/></schema>""",
}
IMPORT = 'import module namespace text = "urn:text" at "lib/text.xqm";\n'


@pytest.fixture(scope="module")
def main(tmp_path_factory):
    return write_files(tmp_path_factory.mktemp("project"), FILES) / "main.xq"


@pytest.mark.parametrize("use", ["$0text:trim(1)", "$$0text:space", "1 => $0text:trim()"])
def test_imports_the_library_that_has_the_name(main, use):
    result = add_import.result(use, path=main)
    assert result == IMPORT + use.replace("$0", "")
    assert not codes(module_of(result, main))


def test_a_declared_prefix_is_not_bound_twice(main):
    add_import.check(
        'declare namespace t = "urn:text";\n$0t:pad(1)',
        'declare namespace t = "urn:text";\nimport module "urn:text" at "lib/text.xqm";\nt:pad(1)',
        path=main,
    )


def test_the_library_with_that_prefix_comes_first(main):
    titles = [each.action.title for each in add_import.offers("$0o:pad(1)", path=main)]
    assert titles == ["Import other.xqm as `o`", "Import lib/text.xqm as `o`"]


@pytest.mark.parametrize(
    "marked", ["$0text:secret()", "$0text:space()", "/$0text:trim", IMPORT + "$0t:trim(1)"]
)
def test_no_import_is_offered(main, marked):
    add_import.check_not_offered(marked, path=main)


@pytest.mark.parametrize(
    ("prefix", "local", "uri"),
    [
        ("app", "a", "urn:app"),
        ("tei", "p", "http://www.tei-c.org/ns/1.0"),
        ("s", "book", "urn:schema"),
    ],
)
def test_declares_a_prefix_from_other_files_custom_or_the_schema(main, prefix, local, uri):
    declare.check(
        f"xquery version '3.1';\n/$0{prefix}:{local}",
        f"xquery version '3.1';\ndeclare namespace {prefix} = \"{uri}\";\n/{prefix}:{local}",
        path=main,
        schema=main.with_name("a.xsd"),
    )


def test_removes_an_unused_import(main):
    remove.check(f"$0{IMPORT}1", "1", path=main)


def test_removes_an_unused_namespace():
    remove.check('declare namespace $0a = "urn:a";\n1', "1")


@pytest.mark.parametrize("body", ["/a:b", "xs:QName('a:b')", "element { 'a:b' } { }"])
def test_a_namespace_in_use_stays(body):
    remove.check_not_offered(f'declare namespace $0a = "urn:a";\n{body}')
