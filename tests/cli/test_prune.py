import gzip
import os
import pty
import resource
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest

from tests.support.cli import XQTYPE, xqtype
from tests.support.workspace import write_files

DTD = "<!ELEMENT r (a | b)*> <!ELEMENT a (#PCDATA)> <!ELEMENT b (c*)> <!ELEMENT c EMPTY>"
DOCUMENT = "<r><a>é</a><b><c/></b></r>"
DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
PRUNED = f"{DECLARATION}<r><a>é</a></r>\n"
OPTIONS = ["--query", "q.xq", "--schema", "s.dtd"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_files(tmp_path, {"s.dtd": DTD, "q.xq": "/r/a", "in.xml": DOCUMENT})


def prune(document, options=OPTIONS):
    """The outcome, and the output if there is any. Nothing else may be left in the folder."""
    write_files(Path(), {"in.xml": document})
    before = set(os.listdir())
    run = xqtype("prune", "in.xml", *options, "-o", "out.xml")
    assert set(os.listdir()) - before <= (set() if run.status else {"out.xml"})
    return run, None if run.status else Path("out.xml").read_text("utf-8")


def test_the_share_is_reported():
    run, output = prune(DOCUMENT.replace("<c/>", "<c/>" * 1000))
    assert (run.status, output) == (0, PRUNED)
    assert run.err == "in.xml: kept 1.4% (56 bytes of 4.0 kB)\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "UTF-16", "UTF-32", "ISO-8859-1", "IBM500", "GB18030"]
)
def test_encodings(encoding):
    declaration = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>'
    assert prune((declaration + DOCUMENT).encode(encoding))[1] == PRUNED


def test_a_compressed_stream_names_its_own_schema():
    stream = gzip.compress(f'<!DOCTYPE r SYSTEM "s.dtd">{DOCUMENT}'.encode())
    run = subprocess.run(
        [*XQTYPE, "prune", "-", "--query", "q.xq"], input=stream, capture_output=True
    )
    assert run.stdout.decode() == PRUNED
    assert run.stderr.startswith(b"standard input: kept")


def test_the_query_can_name_the_schema():
    Path("q.xq").write_text('(: xqtype: schema "s.dtd" :) /r/a')
    assert "s.dtd does not allow <z>" in prune("<r><z/></r>", OPTIONS[:2])[0].err


@pytest.mark.parametrize("schema", [[], ["--schema", "sample.xml"]])
def test_without_a_schema_nothing_is_assumed(schema):
    write_files(Path(), {"q.xq": "//a", "sample.xml": DOCUMENT})
    run, output = prune("<r><b><a/></b><z/></r>", ["--query", "q.xq", *schema])
    assert output == f"{DECLARATION}<r><b><a/></b></r>\n"
    assert "nothing is assumed" in run.err


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ("<r>\n<b>\n<a/></b></r>", "3: s.dtd does not allow <a> inside <b>"),
        ("<r>\n<b k='1'/></r>", "2: s.dtd does not allow the attribute k on <b>"),
        ("<r><a xmlns='u'/></r>", "1: s.dtd does not allow <a> in the namespace 'u' inside <r>"),
        ("\n<z/>", "2: s.dtd does not allow <z> as the root"),
        ("<!--\n-->\n<!DOCTYPE r [\n]>\n<r>\n<a></b></r>", "6: not well-formed: mismatched tag"),
        ("<r>\r\n<a>", "2: not well-formed: no element found"),
        ("", "1: not well-formed: no element found"),
        (b"<r>\n<a>\xe9</a></r>", "2: not well-formed: a character that"),
        (b"<?xml version='1.0' encoding='ascii'?><r>\n\xe9</r>", "2: not well-formed: a character"),
        ("<?xml version='1.0' encoding='klingon'?><r/>", "1: cannot be decoded: unknown encoding"),
        (
            "<!DOCTYPE r SYSTEM 's.dtd'>\n<r><a k='&z;'/></r>",
            "2: not well-formed: undefined entity",
        ),
        (gzip.compress(DOCUMENT.encode())[:-9], " cannot be read"),
    ],
    ids=range(12),
)
def test_bad_input_is_named_with_its_line(document, message):
    run, _ = prune(document)
    assert run.status == 1
    assert f"in.xml:{message}" in run.err


def test_entities_never_bring_in_other_files():
    write_files(
        Path(), {"own.txt": "x", "copy.dtd": "<!ENTITY % f SYSTEM 'own.txt'><!ENTITY e '%f;'>"}
    )
    general = prune("<!DOCTYPE r [<!ENTITY e SYSTEM 'own.txt'>]>\n<r><a>&e;</a></r>")[0]
    assert "in.xml:2: the entity &e; is external, and is never fetched" in general.err
    copied = prune("<!DOCTYPE r SYSTEM 'copy.dtd'><r><a>&e;</a></r>")[0]
    assert "copy.dtd:1: an entity would copy 'own.txt'" in copied.err


def test_an_entity_bomb_is_refused():
    entities = "".join(f"<!ENTITY e{n + 1} '{f'&e{n};' * 10}'>" for n in range(9))
    run, _ = prune(f"<!DOCTYPE r [<!ENTITY e0 '{'x' * 999}'>{entities}]><r><b>&e9;</b></r>")
    assert (run.status, "entities expand" in run.err) == (1, True)


def test_a_dtd_that_is_not_here():
    document = f'<!DOCTYPE r SYSTEM "urn:elsewhere">{DOCUMENT}'
    write_files(
        Path(), {"s.rnc": "element r { element a { text }, element b { element c { empty } } }"}
    )
    run, _ = prune(document, OPTIONS[:2])
    assert (run.status, "never fetched" in run.err) == (2, True)
    assert prune(document)[1] == PRUNED
    assert '<!DOCTYPE r SYSTEM "urn:elsewhere">' in prune(document, [*OPTIONS[:3], "s.rnc"])[1]


def test_a_failure_leaves_an_older_output_alone():
    Path("out.xml").write_text("older")
    assert prune("<r>")[0].status == 1
    assert Path("out.xml").read_text() == "older"


def test_without_nameless_files_the_output_is_copied(monkeypatch):
    monkeypatch.setattr(os, "O_TMPFILE", 0, raising=False)
    assert prune(DOCUMENT)[1] == PRUNED


@pytest.mark.parametrize("output", ["in.xml", ".", "link.xml", "q.xq", "s.dtd"])
def test_no_input_is_overwritten(output):
    Path("link.xml").symlink_to("in.xml")
    run = xqtype("prune", "in.xml", *OPTIONS, "-o", output)
    assert (run.status, "is an input" in run.err) == (2, True)
    assert Path("in.xml").read_text("utf-8") == DOCUMENT


def test_a_full_disk_leaves_nothing():
    Path("in.xml").write_text(f"<r><a>{'x' * 3_000_000}</a></r>")
    run = subprocess.run(
        [*XQTYPE, "prune", "in.xml", *OPTIONS, "-o", "out.xml"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2_000_000, 2_000_000)),
    )
    assert (run.returncode, run.stderr) == (
        2,
        "xqtype: out.xml: cannot be written: File too large\n",
    )
    assert sorted(os.listdir()) == ["in.xml", "q.xq", "s.dtd"]


def test_an_interrupt_leaves_nothing():
    with subprocess.Popen(
        [*XQTYPE, "prune", "-", *OPTIONS, "-o", "out.xml"],
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        process.stdin.write(b"<r>" + b"<a>x</a>" * 200_000)  # More than a pipe holds.
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    assert sorted(os.listdir()) == ["in.xml", "q.xq", "s.dtd"]


def test_a_terminal_sees_progress():
    screen, terminal = pty.openpty()
    command = [*XQTYPE, "prune", "in.xml", *OPTIONS, "-o", "out.xml"]
    with subprocess.Popen(command, stderr=terminal, env=os.environ | {"TERM": "xterm"}):
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    assert b"Pruning" in shown
    assert b"kept" in shown


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_many_documents_and_one_bad_one(jobs):
    packed = gzip.compress(DOCUMENT.encode())
    files = {"x/in.xml": DOCUMENT, "y/in.xml": "<r><z/></r>", "y/in.xml.gz": packed}
    write_files(Path(), files)
    command = [*XQTYPE, "prune", *files, *OPTIONS, "-o", "out", "--jobs", jobs]
    run = subprocess.run(command, capture_output=True, text=True)
    assert (run.returncode, run.stderr.count("kept")) == (1, 2)
    assert "y/in.xml:1: s.dtd does not allow <z>" in run.stderr
    assert Path("out/x/in.xml").read_text("utf-8") == PRUNED
    assert os.listdir("out/y") == ["in.xml.gz"]
    assert gzip.decompress(Path("out/y/in.xml.gz").read_bytes()).decode() == PRUNED


def test_each_document_gets_the_projector_of_its_name():
    query = "doc('one.xml')/r/a, count(doc('data/two.xml')//c)"
    names = ["one.xml", "two.xml", "other.xml"]
    write_files(Path(), {"q.xq": query} | dict.fromkeys(names, DOCUMENT))
    assert xqtype("prune", *names, *OPTIONS, "-o", "out").status == 0
    left = [Path("out", name).read_text("utf-8").split()[-1] for name in names]
    assert left == ["<r><a>é</a></r>", "<r><b><c/></b></r>", DOCUMENT]


@pytest.mark.parametrize(
    ("query", "note"),
    [
        ("local:missing()", "line 1 of q.xq calls local:missing()"),
        ("import schema '' at 'missing.xsd'; /r/a", "imports a schema"),
        ("declare variable $n external; $n", "$n may hold this document"),
    ],
)
def test_in_doubt_all_is_kept(query, note):
    Path("q.xq").write_text(query)
    run, output = prune(DOCUMENT)
    assert output == f"{DECLARATION}{DOCUMENT}\n"
    assert note in run.err


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["missing.xml", *OPTIONS], 2, "missing.xml: cannot be read"),
        (["in.xml", "s.dtd", *OPTIONS], 2, "-o must name a folder"),
        (["in.xml", *OPTIONS, "-o", "no/such/folder.xml"], 2, "cannot be written"),
        (["in.xml", "--query", "s.dtd"], 1, "XPST0003"),
        (["in.xml", "--query", "q.xq", "--schema", "missing.dtd"], 2, "no such file"),
    ],
)
def test_wrong_calls(arguments, status, message):
    run = xqtype("prune", *arguments)
    assert (run.status, message in run.err) == (status, True), run.err
