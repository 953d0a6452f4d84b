import pytest

from tests.support.grammars import (
    admits,
    attributes_of,
    brief,
    declared,
    grammar_of,
    model_of,
    written,
)
from xqtype.schema.errors import SchemaError
from xqtype.types.names import QName

RNG = 'xmlns="http://relaxng.org/ns/structure/1.0"'


@pytest.fixture
def rnc(tmp_path):
    return lambda text: grammar_of(tmp_path, "s.rnc", text)


def test_patterns(rnc):
    grammar = rnc(r"""
        start = element r { a, (b | \element)*, element text { xsd:int { minInclusive = "1" } }? }
        a = element a { mixed { b* } }
        b = element b { "x" | list { token+ } | xsd:token - ("y" | 'z') }
        \element = element \x{63} { empty | (a, notAllowed) }
    """)
    assert model_of(grammar, "r") == "a, (b | c)*, text?"
    assert model_of(grammar, "a") == "(b | text())*"
    assert admits(grammar, "<r><a>x<b>x</b>y</a><c> </c></r>")
    assert (model_of(grammar, "b"), model_of(grammar, "c")) == ("text()*", "()")


def test_an_attribute_is_required_only_if_every_option_has_it(rnc):
    grammar = rnc("""element r {
        (attribute id {text}, attribute a {text}) | (attribute id {text}, element e {empty})
        | notAllowed }""")
    assert (attributes_of(grammar, "r"), model_of(grammar, "r")) == ("@id, @a?", "e?")


def test_interleave_is_exact_beside_free_parts_and_else_keeps_counts(rnc):
    leaves = " ".join(f"{name} = element {name} {{empty}}" for name in "abc")
    assert model_of(rnc("start = element r { (a, b) & c* }" + leaves), "r") == "c*, a, c*, b, c*"
    grammar = rnc("start = element r { a & b? & c+ }" + leaves)
    assert model_of(grammar, "r") == "(a | b | c){2,}"
    assert brief(declared(grammar, "r").definition.tally) == "a, b?, c+"


def test_name_classes(rnc):
    grammar = rnc("""default namespace d = "urn:d"  namespace x = "urn:x"
        element r | s { attribute k | x:k { text }, element * - (d:* - d:ok) { empty }* }""")
    assert admits(grammar, '<s xmlns="urn:d" k=""><ok/><any xmlns="urn:y"/></s>')
    assert not admits(grammar, '<r xmlns="urn:d" k=""><other/></r>')
    assert grammar.attribute_names == {QName("", "k"), QName("urn:x", "k")}
    assert grammar.allows_undeclared("urn:y") and not grammar.allows_undeclared("urn:d")


def test_annotations_are_skipped_and_documentation_is_kept(rnc):
    grammar = rnc("""namespace s = "urn:s"
        s:ns [ uri = "]" ]
        start = r  # a comment
        s:rule [ s:assert [ "#" ] ]
        [ s:note = "x" ] div {
          ## The top
          ## element.
          r = [ s:k = "1" ] element r { a >> s:after [ ] }
          a =
            ## Inside.
            element a { xsd:string }
          [ s:k = "2" ] unused = empty
        }""")
    assert declared(grammar, "r").note.documentation == "The top element."
    note = declared(grammar, "a").note
    assert (note.documentation, note.line) == ("Inside.", 11)


def test_include_overrides_combines_and_passes_its_namespace_down(rnc, tmp_path):
    written(
        tmp_path,
        "lib/base.rng",
        f"""<grammar {RNG}><start><element name="r"><ref name="head"/><ref name="body"/>
              <externalRef href="foot.rnc"/></element></start>
            <div><define name="head"><element name="old"><empty/></element></define></div>
            <define name="body"><element name="p" ns=""><text/></element></define></grammar>""",
    )
    written(tmp_path, "lib/foot.rnc", "grammar { start = element foot { parent head } }")
    grammar = rnc("""default namespace = "u"
        include "lib/base.rng" { head = element new { empty } }
        body |= element list { empty }""")
    assert model_of(grammar, "r") == "Q{u}new, (p | Q{u}list), Q{u}foot"
    assert model_of(grammar, "foot") == "Q{u}new"


def test_attributes_inherit_no_namespace(tmp_path):
    text = f"""<element {RNG} name="r" ns="u"><attribute name="a"/>
        <attribute><name>b</name></attribute></element>"""
    assert attributes_of(grammar_of(tmp_path, "s.rng", text), "r") == "@a, @Q{u}b"


def test_a_missing_include_is_one_warning(rnc):
    grammar = rnc('include "gone.rnc"\nstart = element r { body }')
    assert [each.message for each in grammar.warnings] == ["cannot find 'gone.rnc'"]
    assert admits(grammar, '<r k="">x<a/></r>')


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("start =\n element r { body }", ":2: 'body' is not defined"),
        ("start = a\na = b\nb = a", ":3: 'a' refers to itself outside any element"),
        ('include "s.rnc"', ":1: 's.rnc' includes itself"),
        ("element p:r { empty }", ":1: the prefix 'p' is not declared"),
        ("element r {\n a, b | c }", ":2: unexpected '|'"),
        ("element r {\n empty", ":2: unexpected end of file"),
        ("element r { % }", ":1: unexpected character '%'"),
        ("", ": declares no element"),
    ],
)
def test_errors(rnc, text, message):
    with pytest.raises(SchemaError) as caught:
        rnc(text)
    assert str(caught.value).endswith(f"s.rnc{message}")
