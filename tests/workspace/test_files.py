import codecs

import pytest

from xqtype.workspace.files import FileError, FileTooLargeError, read_file
from xqtype.workspace.patterns import Patterns
from xqtype.workspace.walk import walk

QUERY = '"café €"'
DECLARED = '(: a (: b :) :)\nxquery version "3.1" encoding "ISO-8859-15"; "café €"'
OUTDATED = 'xquery encoding "UTF-16"; "café"'


@pytest.mark.parametrize(
    ("text", "data", "guessed"),
    [
        (QUERY, QUERY.encode(), False),
        (QUERY, codecs.BOM_UTF8 + QUERY.encode(), False),
        (QUERY, codecs.BOM_UTF16_LE + QUERY.encode("utf-16-le"), False),
        (QUERY, codecs.BOM_UTF16_BE + QUERY.encode("utf-16-be"), False),
        (QUERY, QUERY.encode("utf-16-le"), False),
        (QUERY, QUERY.encode("utf-32"), False),
        (DECLARED, DECLARED.encode("iso-8859-15"), False),
        (OUTDATED, OUTDATED.encode(), False),
        (QUERY, QUERY.encode("cp1252"), True),
        ("é\x81", b"\xe9\x81", True),
    ],
)
def test_a_file_is_read_and_written_back_as_it_was_saved(tmp_path, text, data, guessed):
    path = tmp_path / "q.xq"
    path.write_bytes(data)
    file = read_file(path)
    assert (file.text, file.guessed) == (text, guessed)
    file.rewrite(text)
    assert path.read_bytes() == data


@pytest.mark.parametrize("end", ["\r\n", "\r", "\n"])
def test_a_rewrite_keeps_line_ends_permissions_and_links(tmp_path, end):
    path, link = tmp_path / "q.xq", tmp_path / "link.xq"
    path.write_bytes(f"1,{end}2".encode())
    path.chmod(0o750)
    link.symlink_to(path)
    read_file(link).rewrite(f"1,{end}2,\n3")
    assert path.read_bytes() == f"1,{end}2,{end}3".encode()
    assert link.is_symlink()
    assert path.stat().st_mode & 0o777 == 0o750


def test_a_rewrite_that_the_encoding_cannot_hold_changes_nothing(tmp_path):
    path = tmp_path / "q.xq"
    path.write_bytes(b'"\xe9"')
    with pytest.raises(FileError, match="cp1252 cannot hold 'μ'"):
        read_file(path).rewrite('"μ"')
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b'"\xe9"']


def test_an_unreadable_file_is_named(tmp_path):
    with pytest.raises(FileError, match=r"gone\.xq: No such file"):
        read_file(tmp_path / "gone.xq")
    (tmp_path / "big.xq").write_bytes(b" " * (10 * 2**20 + 1))
    with pytest.raises(FileTooLargeError):
        read_file(tmp_path / "big.xq")


def test_a_walk_honours_gitignore_and_exclude_and_survives_loops(tmp_path):
    files = {
        ".git/hook.xq": "",
        ".gitignore": "\ufeffout/\r\n*.tmp.xq\r\n\\\r\n",
        "out/built.xq": "",
        "src/.gitignore": "!kept.tmp.xq",
        "src/A é.XQM": "",
        "src/draft.tmp.xq": "",
        "src/kept.tmp.xq": "",
        "src/notes.txt": "",
        "src/vendor/lib.xqy": "",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(text.encode())
    (tmp_path / "alias").symlink_to(tmp_path / "src")
    (tmp_path / "src/up").symlink_to(tmp_path)
    (tmp_path / "src/self.xq").symlink_to("self.xq")

    def names(folder):
        found = walk(tmp_path / folder, lambda _: Patterns(tmp_path, ("vendor",)))
        return [path.relative_to(tmp_path).as_posix() for path in found]

    assert names(".") == ["src/A é.XQM", "src/kept.tmp.xq"]
    (tmp_path / "src/up").unlink()
    assert names("src") == ["src/A é.XQM", "src/kept.tmp.xq"]
    assert names("out") == ["out/built.xq"]
