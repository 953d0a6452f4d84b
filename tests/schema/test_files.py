"""Encodings, catalogs, hostile files and the cache."""

import gzip
import socket
import subprocess
import sys

import pytest

from tests.support.grammars import grammar_of, model_of, written, xsd
from xqtype.schema.errors import SchemaError
from xqtype.schema.loading import load_schema

RNG = 'xmlns="http://relaxng.org/ns/structure/1.0"'
ONE_ELEMENT = {
    "dtd": "<!ELEMENT {} EMPTY>",
    "xsd": xsd('<xs:element name="{}"/>'),
    "rng": f'<grammar {RNG}><start><element name="{{}}"><empty/></element></start></grammar>',
    "rnc": "start = element {} {{ empty }}",
    "xml": "<{}/>",
}
INCLUDING = {
    "dtd": '<!ENTITY % m SYSTEM "{}"> %m; <!ELEMENT own EMPTY>',
    "xsd": xsd('<xs:include schemaLocation="{}"/><xs:element name="own"/>'),
    "rng": f"""<grammar {RNG}><include href="{{}}"/>
               <start combine="choice"><element name="own"><empty/></element></start></grammar>""",
    "rnc": 'include "{}" start |= element own {{ empty }}',
}


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XQTYPE_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("XML_CATALOG_FILES", "")
    monkeypatch.setattr(socket, "socket", lambda *_: pytest.fail("opened a socket"))
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_: pytest.fail("looked up a host"))
    return tmp_path / "cache"


def names(grammar):
    return sorted(name.local for name in grammar.element_names)


def catalog(entries):
    return f'<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">{entries}</catalog>'


@pytest.mark.parametrize("suffix", ONE_ELEMENT)
@pytest.mark.parametrize(
    ("encoding", "declared", "name"),
    [
        ("utf-8-sig", None, "été"),
        ("utf-16", "UTF-16", "été"),
        ("cp1252", None, "été"),
        ("iso-8859-2", "ISO-8859-2", "žába"),
        ("shift_jis", "Shift_JIS", "本"),
    ],
)
def test_files_as_people_save_them(tmp_path, suffix, encoding, declared, name):
    text = ONE_ELEMENT[suffix].format(name) + "\r\n"
    if declared and suffix == "rnc":
        encoding = "utf-16"
    elif declared:
        text = f'<?xml version="1.0" encoding="{declared}"?>\r\n{text}'
    path = written(tmp_path, f"mes données #1/50%25 é.{suffix.upper()}", text, encoding)
    assert names(load_schema(path)) == [name]


def test_a_sample_may_be_compressed(tmp_path):
    (tmp_path / "d.xml.gz").write_bytes(gzip.compress(b"<a/>"))
    assert names(load_schema(tmp_path / "d.xml.gz")) == ["a"]


@pytest.mark.parametrize("suffix", INCLUDING)
@pytest.mark.parametrize("location", ["a é/m", "a%20%C3%A9/m"])
def test_includes_with_spaces_and_accents(tmp_path, suffix, location):
    written(tmp_path, f"a é/m.{suffix}", ONE_ELEMENT[suffix].format("part"))
    grammar = grammar_of(tmp_path, f"s.{suffix}", INCLUDING[suffix].format(f"{location}.{suffix}"))
    assert names(grammar) == ["own", "part"]


@pytest.mark.parametrize("suffix", INCLUDING)
def test_a_remote_include_is_a_warning_until_a_catalog_maps_it(tmp_path, suffix):
    remote = f"http://schemas.invalid/v1/m.{suffix}"
    path = written(tmp_path, f"s.{suffix}", INCLUDING[suffix].format(remote))
    (warning,) = load_schema(path).warnings
    assert remote in warning.message
    written(tmp_path, f"copy/m.{suffix}", ONE_ELEMENT[suffix].format("part"))
    rewrite = '<rewriteURI uriStartString="http://schemas.invalid/v1/" rewritePrefix="copy/"/>'
    written(tmp_path, "catalog.xml", catalog(rewrite))
    grammar = load_schema(path)
    assert (names(grammar), grammar.warnings) == (["own", "part"], ())


def test_catalogs_delegate_and_know_public_identifiers(tmp_path, monkeypatch):
    written(tmp_path, "lib/m.dtd", "<!ELEMENT part EMPTY>")
    written(tmp_path, "lib/c.xml", catalog('<public publicId="-//X//M" uri="m.dtd"/>'))
    delegate = '<delegatePublic publicIdStartString="-//X" catalog="lib/c.xml"/>'
    top = written(tmp_path, "top.xml", catalog(f'<nextCatalog catalog="top.xml"/>{delegate}'))
    path = written(tmp_path, "s.dtd", '<!ENTITY % m PUBLIC "-//X//M" "elsewhere.dtd"> %m;')
    assert names(load_schema(path, catalogs=[top])) == ["part"]
    monkeypatch.setenv("XML_CATALOG_FILES", top.as_uri())
    assert names(load_schema(path)) == ["part"]


def bomb(percent=""):
    reference = "%" if percent else "&"
    levels = [f'<!ENTITY {percent} e{n} "{f"{reference}e{n - 1};" * 10}">' for n in range(1, 12)]
    return f'<!ENTITY {percent} e0 "{"x" * 100}">' + "".join(levels)


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("dtd", bomb("%")),
        ("xml", f'<!DOCTYPE a [{bomb()}]><a k="&e11;"/>'),
        ("xsd", f"<!DOCTYPE a [{bomb()}]>" + xsd("&e11;")),
        ("rng", f"<!DOCTYPE a [{bomb()}]><text {RNG}>&e11;</text>"),
    ],
    ids=["dtd", "xml", "xsd", "rng"],
)
def test_entity_bombs_are_refused(tmp_path, suffix, text):
    with pytest.raises(SchemaError, match="entities expand"):
        grammar_of(tmp_path, f"s.{suffix}", text)


@pytest.mark.parametrize("suffix", ONE_ELEMENT)
@pytest.mark.parametrize(
    "content", [b"", b"\0\xff\x01", b"<a><b></a>", b'<?xml version="1.0" encoding="nope"?><a/>']
)
def test_a_broken_file_is_named(tmp_path, suffix, content):
    path = tmp_path / f"s.{suffix}"
    path.write_bytes(content)
    with pytest.raises(SchemaError) as caught:
        load_schema(path)
    assert caught.value.file == path


def test_what_is_no_schema(tmp_path):
    with pytest.raises(SchemaError, match=r"gone\.xsd: no such file"):
        load_schema(tmp_path / "gone.xsd")
    with pytest.raises(SchemaError, match="is a folder"):
        load_schema(tmp_path)
    with pytest.raises(SchemaError, match=r"must be a \.dtd"):
        grammar_of(tmp_path, "s.json", "{}")


def test_a_warm_load_imports_no_reader(tmp_path):
    path = written(tmp_path, "s.xsd", ONE_ELEMENT["xsd"].format("a"))
    load_schema(path)
    script = f"""if True:
        import pathlib, sys
        from xqtype.schema.loading import load_schema
        assert load_schema(pathlib.Path({str(path)!r}), typed=True).roots[0].children
        print(sorted({{"lxml", "xmlschema", "lark"}} & sys.modules.keys()))"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


def test_the_cache_follows_every_file(tmp_path):
    path = written(tmp_path, "s.dtd", INCLUDING["dtd"].format("m.dtd"))
    assert names(load_schema(path)) == ["own"]
    for name in "ab":
        written(tmp_path, "m.dtd", ONE_ELEMENT["dtd"].format(name))
        assert names(load_schema(path)) == [name, "own"]


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-9], lambda data: data.replace(b'"a"', b'"z"'), lambda _: b"\xff"]
)
def test_a_damaged_cache_is_rebuilt(tmp_path, cache, damage):
    path = written(tmp_path, "s.dtd", "<!ELEMENT r (a)> <!ELEMENT a EMPTY>")
    load_schema(path)
    (entry,) = cache.rglob("*.json")
    sound = entry.read_bytes()
    entry.write_bytes(damage(sound))
    assert model_of(load_schema(path), "r") == "a"
    assert entry.read_bytes() == sound


def test_a_cache_that_cannot_be_written_is_no_error(tmp_path, cache):
    cache.write_text("a file where the folder should be")
    assert names(grammar_of(tmp_path, "s.dtd", "<!ELEMENT a EMPTY>")) == ["a"]
