import pytest

from tests.support.workspace import body_type, codes, module_of, write_files
from xqtype.types.printing import show
from xqtype.workspace.workspace import Workspace

XSD = """<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:n">
  <element name="n" type="integer"/>
</schema>"""


def dtd(child):
    return f"<!ELEMENT r ({child})><!ELEMENT {child} EMPTY>"


@pytest.fixture
def folder(tmp_path):
    files = {
        "a.dtd": dtd("a"),
        "b.dtd": dtd("b"),
        "n.xsd": XSD,
        "typed.xml": '<!DOCTYPE r SYSTEM "b.dtd"><r><b/></r>',
        "data/sample.xml": "<r><s/><s/></r>",
    }
    return write_files(tmp_path, files)


def checked(folder, query, toml=None, name="q.xq", **options):
    write_files(folder, {"xqtype.toml": toml} if toml else {})
    return module_of(query, folder / name, **options)


def typed(*arguments, **options):
    return show(body_type(checked(*arguments, **options)))


def test_a_directive_overrules_the_option_which_overrules_the_file(folder):
    toml, directive = '[[schemas]]\nfile = "a.dtd"', '(: xqtype: schema "a.dtd" :)'
    assert typed(folder, "/r/*", toml) == "element(a)"
    assert typed(folder, "/r/*", toml, schema=folder / "b.dtd") == "element(b)"
    assert typed(folder, directive + "doc('x')/r/*", schema=folder / "b.dtd") == "element(a)"


def test_an_entry_governs_its_queries_and_describes_its_documents(folder):
    toml = """\ufeff[[schemas]]\r
        file = "a.dtd"\r
        queries = ["modules/**"]\r
        [[schemas]]\r
        file = "b.dtd"\r
        documents = ["/db/b/*"]\r
    """
    query = "doc('/db/a.xml')/r/*, doc('/db/b/1.xml')/r/*, collection('/db/b')/r/*"
    assert typed(folder, query, toml, "modules/deep/q.xq") == "element(a), element(b)+"
    assert typed(folder, "doc('/db/a.xml')/r/*", toml) == "element()*"


def test_a_local_document_speaks_for_itself(folder):
    assert typed(folder, "doc('typed.xml')/r/*") == "element(b)"
    assert codes(checked(folder, "doc('data/sample.xml')/r/z")) == ["dead-path"]
    assert codes(checked(folder, "doc('gone.xml')/r/z, doc('a.dtd')/z")) == []


def test_values_are_typed_only_with_an_import(folder):
    query, schema = "data(/Q{urn:n}n)", folder / "n.xsd"
    assert typed(folder, query, schema=schema) == "xs:untypedAtomic"
    for location in (' at "n.xsd"', ""):
        assert (
            typed(folder, f'import schema "urn:n"{location}; {query}', schema=schema)
            == "xs:integer"
        )


def test_one_missing_import_leaves_the_others_loaded(folder):
    query = """import schema namespace n = "urn:n" at "n.xsd"; import schema "urn:m" at "m.xsd";
        data(validate { <n:n>1</n:n> })"""
    [finding] = [each for each in checked(folder, query).findings() if "unused" not in each.code]
    assert "m.xsd" in finding.message
    assert typed(folder, query) == "xs:integer"


def test_a_guess_causes_no_error_and_hides_none(folder):
    samples = '[[schemas]]\nsamples = ["data/**/*.xml"]'
    unmet = checked(folder, "(: xqtype: expect element(z)* :) /r/*", samples).findings()
    assert "error" not in [each.severity for each in unmet]
    query = "let $s as element(z)+ := /r/* return $s, 1 + 'a'"
    guessed = checked(folder, query, samples)
    sure = checked(folder, query, schema=folder / "a.dtd")
    assert [each.severity for each in guessed.findings()] == ["warning", "error"]
    assert [each.severity for each in sure.findings()] == ["error", "error"]
    assert guessed.program.grammar and guessed.trusted_program.grammar is None


def test_settings_and_schemas_are_read_again_when_they_change(folder):
    workspace = Workspace()
    workspace.open(folder / "q.xq", "/r/a")

    def after(files):
        write_files(folder, files)
        workspace.poll()
        return [(f.code, f.severity.value) for f in workspace.module(folder / "q.xq").findings()]

    toml = '[[schemas]]\nfile = "c.dtd"\n'
    assert after({}) == []
    assert after({"xqtype.toml": toml}) == [("invalid-schema", "error")]
    assert after({"c.dtd": dtd("c")}) == [("dead-path", "warning")]
    assert after({"xqtype.toml": toml + '[rules]\ndead-path = "error"'}) == [("dead-path", "error")]
    assert after({"xqtype.toml": toml + '[rules]\ndead-path = "off"'}) == []
    assert after({"xqtype.toml": "[rules"}) == [("invalid-configuration", "error")]
    assert after({"xqtype.toml": toml, "c.dtd": dtd("a") + " "}) == []


@pytest.mark.parametrize(
    ("toml", "expected"),
    [
        ("stict = true", "There is no key `stict`. Did you mean `strict`?"),
        ("module_paths = []", "Did you mean `module-paths`?"),
        ("colour = 1", "The choices are `dialect`, `strict`"),
        ('dialect = "BaseX"', "`dialect` cannot be `BaseX`. Did you mean `basex`?"),
        ('strict = "yes"', "`strict` must be true or false"),
        ('exclude = "out"', "`exclude` must be a list of strings"),
        ('[rules]\ndead-paths = "off"', "Did you mean `dead-path`?"),
        ('[rules]\ndead-path = "warn"', "Did you mean `warning`?"),
        ('[schemas]\nfile = "a.dtd"', "`[[schemas]]`"),
        ('[[schemas]]\nfiles = "a.dtd"', "in `[[schemas]]`. Did you mean `file`?"),
        ('[[schemas]]\nroot = "r"', "either `file` or `samples`"),
        ("strict = ", "xqtype.toml: Invalid value"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, toml, expected):
    write_files(tmp_path, {"xqtype.toml": toml})
    assert expected in str(Workspace().configuration_error(tmp_path / "below"))
