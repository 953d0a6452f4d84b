import pytest

from tests.support.workspace import codes, module_of, write_files
from xqtype.workspace.workspace import Workspace

LIBRARY = "module namespace m = 'urn:m'; declare function m:f() { 1 };"
OTHER = "module namespace o = 'urn:o'; declare function o:f() { 1 };"
PACKAGE = (
    "<package abbrev='shop'><xquery><namespace>urn:m</namespace><file>m.xqm</file></xquery>"
    "</package>"
)


def importing(location, namespace="urn:m"):
    at = f" at '{location}'" if location else ""
    return f"import module namespace m = '{namespace}'{at}; m:f()"


@pytest.mark.parametrize(
    ("dialect", "location", "found", "others"),
    [
        ("w3c", "../lib/m.xqm", "src/lib/m.xqm", {}),
        ("marklogic", "/lib/m.xqy", "src/lib/m.xqy", {"src/app/lib/m.xqy": OTHER}),
        ("marklogic", "/lib/m.xqy", "test/root/lib/m.xqy", {"test/m.xqy": LIBRARY}),
        ("marklogic", "lib/m.xqy", "src/lib/m.xqy", {}),
        ("exist", "xmldb:exist:///db/apps/shop/lib/m.xqm", "lib/m.xqm", {}),
        (
            "exist",
            "/db/apps/shop/m.xqm",
            "m.xqm",
            {"expath-pkg.xml": PACKAGE, "src/m.xqm": LIBRARY},
        ),
        ("exist", None, "content/m.xqm", {"expath-pkg.xml": PACKAGE, "src/m.xqm": LIBRARY}),
        ("basex", None, "repo/any-name.xqm", {"repo/o.xqm": OTHER}),
        ("w3c", None, "m.xqm", {"src/a.xq": "(:\n" + LIBRARY + ":) import\n" + LIBRARY}),
        ("w3c", None, "src/near.xqm", {"far/m.xqm": LIBRARY}),
    ],
)
def test_the_library_is_found(dialect, location, found, others, tmp_path):
    write_files(tmp_path, {".git/HEAD": "", found: LIBRARY, **others})
    module = module_of(importing(location), tmp_path / "src/app/main.xq", dialect=dialect)
    assert [each.path for (each,) in module.imports.values()] == [tmp_path / found]
    assert codes(module) == []


@pytest.mark.parametrize(
    ("dialect", "namespace", "location"),
    [
        ("marklogic", "urn:search", "/MarkLogic/appservices/search/search.xqy"),
        ("exist", "urn:kwic", "resource:org/exist/xquery/lib/kwic.xql"),
        ("exist", "urn:java", "java:org.example.Module"),
        ("exist", "http://exist-db.org/xquery/html-templating", None),
        ("basex", "http://basex.org/modules/session", None),
        ("basex", "org.example.Module", None),
        ("basex", "java:org.example.Module", None),
    ],
)
def test_a_module_that_comes_with_the_engine_needs_no_file(dialect, namespace, location):
    assert codes(module_of(importing(location, namespace), dialect=dialect)) == []


@pytest.mark.parametrize("dialect", ["w3c", "basex", "exist", "marklogic"])
@pytest.mark.parametrize("body", ["m:f($m:v)", "1"])
def test_a_missing_module_gives_one_warning_and_nothing_further(dialect, body):
    text = f"import module namespace m = 'urn:m' at '/m.xqm'; {body}"
    assert codes(module_of(text, dialect=dialect), hints=True) == ["unresolved-module"]


def test_a_wrong_relative_location_is_not_excused(tmp_path):
    write_files(tmp_path, {".git/HEAD": "", "lib/m.xqm": LIBRARY})
    assert codes(module_of(importing("m.xqm"), tmp_path / "main.xq")) == ["unresolved-module"]


def test_a_library_that_appears_is_found(tmp_path):
    write_files(tmp_path, {".git/HEAD": "", "main.xq": importing(None)})
    workspace = Workspace()
    assert codes(workspace.module(tmp_path / "main.xq")) == ["unresolved-module"]
    write_files(tmp_path, {"lib/new.xqm": LIBRARY})
    workspace.poll()
    assert codes(workspace.module(tmp_path / "main.xq")) == []


def test_marklogic_imports_one_namespace_twice(tmp_path):
    second = "module namespace m = 'urn:m'; declare function m:g() { 1 };"
    write_files(tmp_path, {"f.xqy": LIBRARY, "g.xqy": second})
    text = (
        "xquery version '1.0-ml'; import module namespace a = 'urn:m' at 'f.xqy';"
        "import module namespace b = 'urn:m' at 'g.xqy'; a:f(), b:g()"
    )
    assert codes(module_of(text, tmp_path / "main.xqy")) == []
