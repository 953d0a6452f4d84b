import pytest

from tests.support.workspace import body_type, codes, module_of, write_files
from xqtype.types.printing import show
from xqtype.workspace.configuration import Options
from xqtype.workspace.workspace import Workspace

LIBRARY = 'module namespace l = "urn:l";\ndeclare function l:f() { <a/> };\n'


def importing(location, body="l:f()"):
    at = f' at "{location}"' if location else ""
    return f'import module namespace l = "urn:l"{at};\n{body}'


def main_of(folder, files, **options):
    return Workspace(Options(**options)).module(write_files(folder, files) / "app/main.xq")


@pytest.mark.parametrize(
    ("location", "file"),
    [
        ("lib.xqm", "app/lib.xqm"),
        ("../shared/l%C3%AFb one.xqm", "shared/lïb one.xqm"),
        ("util/lib.xqm", "src/util/lib.xqm"),
        ("/util/lib.xqm", "src/util/lib.xqm"),
        ("file://{folder}/lib.xqm", "lib.xqm"),
    ],
)
def test_an_import_is_found_by_its_location(tmp_path, location, file):
    files = {
        "xqtype.toml": 'module-paths = ["src"]',
        "app/main.xq": importing(location.format(folder=tmp_path)),
        file: LIBRARY,
    }
    module = main_of(tmp_path, files)
    assert (codes(module), show(body_type(module))) == ([], "a[]")


def test_a_namespace_can_be_mapped_to_several_files(tmp_path):
    files = {"a": LIBRARY, "b": LIBRARY.replace("l:f", "l:g").replace("<a/>", "<b/>")}
    files["app/main.xq"] = importing(None, "l:f(), l:g()")
    module = main_of(tmp_path, files, module_locations={"urn:l": (tmp_path / "a", tmp_path / "b")})
    assert (codes(module), show(body_type(module))) == ([], "a[], b[]")


@pytest.mark.parametrize("location", ["gone.xqm", "urn:elsewhere", ".", None])
def test_a_missing_module_is_one_warning(location):
    assert codes(module_of(importing(location, "l:f($l:v)"))) == ["unresolved-module"]


def test_a_module_of_another_namespace_is_an_error(tmp_path):
    files = {"app/main.xq": importing("l.xqm"), "app/l.xqm": LIBRARY.replace("urn:l", "urn:k")}
    assert codes(main_of(tmp_path, files)) == ["XQST0059"]


def test_private_and_indirect_names_are_not_visible(tmp_path):
    files = {
        "app/main.xq": importing("l.xqm", "l:f(), $l:v, Q{urn:k}f()"),
        "app/l.xqm": """module namespace l = "urn:l";
            import module namespace k = "urn:k" at "k.xqm";
            declare %private function l:f() { k:f() }; declare %private variable $l:v := 1;""",
        "app/k.xqm": 'module namespace k = "urn:k"; declare function k:f() { 1 };',
    }
    assert codes(main_of(tmp_path, files)) == ["XPST0017", "XPST0008", "XPST0017"]


def test_modules_may_import_each_other(tmp_path):
    template = """module namespace {0} = "urn:{0}";
        import module namespace {1} = "urn:{1}" at "{1}.xqm";
        declare function {0}:f() as xs:integer* {{ 1, {1}:f() }};"""
    files = {
        "app/main.xq": importing("l.xqm"),
        "app/l.xqm": template.format("l", "k"),
        "app/k.xqm": template.format("k", "l"),
    }
    module = main_of(tmp_path, files)
    assert codes(module) == codes(module.workspace.module(tmp_path / "app/k.xqm")) == []
    assert show(body_type(module)) in ("xs:integer+", "xs:integer*")


def test_an_importer_follows_its_library(tmp_path):
    main, library = tmp_path / "app/main.xq", tmp_path / "app/l.xqm"
    workspace = main_of(tmp_path, {"app/main.xq": importing("l.xqm", "l:f()/b")}).workspace

    def now():
        workspace.poll()
        return codes(workspace.module(main))

    assert now() == ["unresolved-module"]
    library.write_text(LIBRARY)
    assert now() == ["dead-path"]
    workspace.open(library, LIBRARY.replace("<a/>", "<a><b/></a>"))
    assert now() == []
    workspace.close(library)
    assert now() == ["dead-path"]
    library.write_text(LIBRARY.replace("l:f", "l:other"))
    assert now() == ["XPST0017"]
    library.unlink()
    assert now() == ["unresolved-module"]
