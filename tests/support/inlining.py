"""Inlines small queries over two schemas, and has Saxon judge the result."""

from tests.support.actions import tidy
from tests.support.cli import xqtype
from tests.support.saxon import results_in_place
from tests.support.workspace import write_files

FILES = {
    "bib.dtd": """
        <!ELEMENT bib (book*)>
        <!ELEMENT book (title, author+)>
        <!ATTLIST book year CDATA #REQUIRED>
        <!ELEMENT author (last, first)>
        <!ELEMENT title (#PCDATA)> <!ELEMENT last (#PCDATA)> <!ELEMENT first (#PCDATA)>""",
    "bib.xml": """<!--list--><bib>
        <book year="1994"><title>TCP/IP<!--c--> Illustrated</title><?title of a kind?>
          <author><last>Stevens</last> <first>W.</first></author>
        </book>
        <book year="2000"><title>Data on the Web</title>
          <author><last>Abiteboul</last><first>Serge</first></author>
          <author><last>Buneman</last><first>Peter</first></author>
        </book></bib>""",
    "doc.dtd": """
        <!ELEMENT doc (meta, chapter+)>
        <!ELEMENT meta (title, author*)>
        <!ELEMENT chapter (title, para*, section*)>
        <!ELEMENT section (title, para*, section*)>
        <!ATTLIST section id CDATA #IMPLIED>
        <!ELEMENT para (#PCDATA | em | link)*>
        <!ELEMENT em (#PCDATA | em | link)*>
        <!ATTLIST link href CDATA #REQUIRED>
        <!ELEMENT title (#PCDATA)> <!ELEMENT author (#PCDATA)> <!ELEMENT link (#PCDATA)>""",
    "doc.xml": """<doc><meta><title>T</title> <author>A</author></meta><?title of a kind?>
        <chapter><title>C1<!--c--></title>
          <para>a <em>b <em>c<link href="u">l</link></em></em><?p x?></para>
          <section id="s"><title>S1</title>
            <section><title>S2</title><para>z</para></section>
          </section>
          <section><title>S3</title></section>
        </chapter>
        <chapter><title>C2</title></chapter></doc>""",
}

S1 = """\
declare function local:s1($a as item()*) as item()* {
  for $n in $a return
    typeswitch ($n)
      case $x as element(title) return ($x, local:s1($x/node()))
      default $x return local:s1($x/node())
};
"""


class Project:
    """A folder with the schemas and their documents."""

    def __init__(self, folder):
        self.folder = write_files(folder, FILES)
        self.query = folder / "query.xq"

    def run(self, text, *options, schema="bib"):
        self.query.write_text(tidy(text))
        attached = ["--schema", self.folder / f"{schema}.dtd"] if schema else []
        return xqtype("inline", self.query, *attached, *options)

    def inlined(self, text, schema="bib", attached=True):
        """The module without its originals. Saxon must give the same for it."""
        status, out, err = self.run(text, "--remove-unused", schema=attached and schema)
        assert (status, err) == (0, "")
        self.assert_same(tidy(text), out, schema)
        return out.strip()

    def check(self, before, after, schema="bib", attached=True):
        result = self.inlined(before, schema, attached)
        assert result == tidy(after), result

    def check_refused(self, text, reason, schema="bib"):
        _, out, err = self.run(text, schema=schema)
        assert out == tidy(text)
        assert reason in err

    def assert_same(self, before, after, schema):
        [expected] = results_in_place(before, self.folder, FILES[f"{schema}.xml"])
        assert expected and not expected.startswith("error"), expected
        assert results_in_place(after, self.folder, FILES[f"{schema}.xml"]) == [expected], after
