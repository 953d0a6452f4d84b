from xqtype.core.context import StaticContext
from xqtype.core.header import read_header, shapes_header
from xqtype.syntax.module import parse
from xqtype.types.printing import show

LIBRARY = """xquery version "3.1";
module namespace m = " urn:m ";
declare construction strip;
import module namespace a = "urn:a" at "a.xqm", "b.xqm";
import schema default element namespace "urn:s";
declare namespace math = "";
declare function m:f() { 1 };
(: xqtype: type T = t[T*] :)
(: xqtype: context as T :)
(: xqtype: schema "s.dtd" root "t" :)
declare function m:g() { 2 };
"""


def header_of(text):
    return read_header(parse(text).units)


def test_what_a_header_holds():
    header = header_of(LIBRARY)
    (module,) = header.module_imports
    site = module.locations[1].site
    assert (header.version, header.target_namespace, header.strips_types) == ("3.1", "urn:m", True)
    assert site.unit.text[slice(*site.span)] == '"b.xqm"'
    assert [(each.file.value, each.root) for _, each in header.schema_directives] == [
        ("s.dtd", "t")
    ]


def test_the_static_context():
    context = StaticContext(header_of(LIBRARY))
    assert context.namespaces["a"] == "urn:a"
    assert "math" not in context.namespaces
    assert context.default_element_namespace == "urn:s"
    assert context.schema_aware
    assert context.unloaded_schemas == {"urn:s"}
    assert show(context.context_type, context.prefixes) == "T"


def test_only_some_units_shape_the_header():
    units = parse(LIBRARY).units
    assert [unit.tree.kind for unit in units if not shapes_header(unit)][:1] == ["function_decl"]
    assert read_header(filter(shapes_header, units)).key == read_header(units).key


def test_the_key_ignores_positions_and_bodies_but_not_meaning():
    key = header_of(LIBRARY).key
    assert header_of(LIBRARY.replace("{ 2 }", "{ 3 }").replace("\n", "\n\n ")).key == key
    for old, new in [("T*", "T+"), ("urn:a", "urn:b"), ("strip", "preserve"), ("s.dtd", "t.dtd")]:
        assert header_of(LIBRARY.replace(old, new)).key != key
