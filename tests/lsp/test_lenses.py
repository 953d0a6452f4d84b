from lsprotocol import types

from tests.support.lsp import editing
from tests.support.workspace import write_files

LIBRARY = """module namespace m = "urn:m";
declare function m:titles($r) { $r/b };
(: Drops every a. :)
declare updating function m:drop($r as element(r)) { delete nodes $r/a };
"""
FILES = {
    "xqtype.toml": '[[schemas]]\nfile = "s.dtd"',
    "s.dtd": "<!ELEMENT r (a*, b)> <!ELEMENT a EMPTY> <!ELEMENT b EMPTY>",
    "other.dtd": "<!ELEMENT r (a)> <!ELEMENT a EMPTY>",
    "m.xqm": LIBRARY,
    "a.xq": "1,\ncount(//a)",
    "b.xq": 'import module namespace m = "urn:m" at "m.xqm"; m:titles(/r)',
    "update.xq": "delete node /r/b",
    "elsewhere.xq": '(: xqtype: schema "other.dtd" :) //a',
}


async def lenses(editor, name):
    params = types.CodeLensParams(editor.identifier(name))
    return await editor.client.text_document_code_lens_async(params)


async def titles(editor, name):
    return [(each.range.start.line, each.command.title) for each in await lenses(editor, name)]


def click(editor, lens):
    params = types.ExecuteCommandParams(lens.command.command, lens.command.arguments)
    return editor.client.workspace_execute_command_async(params)


async def test_lenses(tmp_path):
    async with editing(write_files(tmp_path, FILES)) as editor:
        refreshes = []
        editor.client.feature(types.WORKSPACE_CODE_LENS_REFRESH)(lambda _: refreshes.append(1))
        for name in ("m.xqm", "a.xq", "update.xq"):
            editor.open(name, FILES[name])
        await editor.diagnostics("a.xq")

        assert await titles(editor, "m.xqm") == [(3, "may change 1 of 2 queries")]
        (query,) = await click(editor, (await lenses(editor, "m.xqm"))[0])
        assert (query["uri"], query["range"]["start"]["line"]) == (editor.uri("a.xq"), 1)
        assert "a.xq: it changes /r/a, which" in editor.client.messages[-1].message

        assert await titles(editor, "a.xq") == [(0, "reads /r/a")]
        tree = await click(editor, (await lenses(editor, "a.xq"))[0])
        assert tree == editor.client.messages[-1].message == "the context document\n└─ r\n   └─ a"

        # An edit to a library changes what the queries that import it read.
        assert await titles(editor, "update.xq") == [(0, "may change 1 of 2 queries")]
        refreshes.clear()
        editor.change("m.xqm", LIBRARY.replace("$r/b", "$r/a"))
        await editor.until(lambda: refreshes)
        assert await titles(editor, "update.xq") == [(0, "may change 0 of 2 queries")]
        assert await titles(editor, "m.xqm") == [(3, "may change 2 of 2 queries")]

        editor.change("a.xq", "\ncount(//b")
        assert await titles(editor, "a.xq") == [(1, "reads /r/a")]
        editor.change("a.xq", "1 + 1")
        assert await titles(editor, "a.xq") == []

        settings = types.DidChangeConfigurationParams({"xqtype": {"codeLens": False}})
        editor.client.workspace_did_change_configuration(settings)
        assert await titles(editor, "m.xqm") == []
