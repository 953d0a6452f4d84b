import asyncio
import sys

import pytest
import pytest_asyncio
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pytest_lsp import client_capabilities

from tests.support.lsp import editing, range_of
from tests.support.workspace import write_files

pytestmark = pytest.mark.asyncio(loop_scope="module")

HOVER = types.TEXT_DOCUMENT_HOVER
IMPRECISE = "for $x in (<a/>, <b/>) return $x"
LIBRARY = 'module namespace l = "urn:l"; declare function l:f() { <a/> };'
IMPORTER = 'import module namespace l = "urn:l" at "l.xqm"; l:f()/b'


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def editor(tmp_path_factory):
    first, second = tmp_path_factory.mktemp("first é"), tmp_path_factory.mktemp("second")
    async with editing(first, more_folders=[second]) as editor:
        editor.second = second
        yield editor


def files_changed(editor):
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([]))


async def test_diagnostics_follow_edits_and_carry_the_version(editor):
    editor.open("edit.xq", '"😀é", $nope,\r\n\u2028$too')
    editor.change("edit.xq", "", (1, 0), (1, 1))
    first, second = await editor.diagnostics("edit.xq")
    assert (first.range, second.range) == (range_of((0, 7), (0, 12)), range_of((1, 0), (1, 4)))
    editor.change("edit.xq", "1", (0, 7), (1, 4))
    assert await editor.diagnostics("edit.xq") == []
    editor.change("edit.xq", "$x")
    await editor.diagnostics("edit.xq", ["XPST0008"])
    editor.close("edit.xq")
    await editor.until(lambda: not editor.latest("edit.xq").diagnostics)


async def test_an_untitled_buffer_has_hovers(editor):
    editor.open("untitled:Untitled-1", IMPRECISE)
    hover = await editor.hover("untitled:Untitled-1", 0, 1)
    assert hover.contents.value == "```xquery\nμXQ+  a[], b[]\nW3C   (a[] | b[])+\n```"
    assert await editor.hover("untitled:Untitled-1", 99, 0) is not None


async def test_flagging_a_loop_has_it_checked_from_then_on(editor):
    editor.open("loop.xq", IMPRECISE)
    actions = await editor.actions("loop.xq", (0, 1), only=["quickfix"])
    resolved = [await editor.client.code_action_resolve_async(action) for action in actions]
    edits = [action.edit.document_changes[0].edits[0] for action in resolved]
    [flag] = [edit for edit in edits if "expect a[], b[]" in edit.new_text]
    assert any("ignore[imprecise-for]" in edit.new_text for edit in edits)
    assert flag.range == range_of((0, 0), (0, 0))
    editor.change("loop.xq", flag.new_text + IMPRECISE.replace("<b/>", "<c/>"))
    assert "unmet-expectation" in [each.code for each in await editor.diagnostics("loop.xq")]
    assert not await editor.actions("loop.xq", (0, 1), only=["source"])


async def test_an_open_file_is_checked_again_when_its_library_changes(editor):
    editor.open("main.xq", IMPORTER)
    await editor.diagnostics("main.xq", ["unresolved-module"])
    write_files(editor.folder, {"l.xqm": LIBRARY})
    files_changed(editor)
    await editor.diagnostics("main.xq", ["dead-path"])
    editor.open("l.xqm", LIBRARY.replace("<a/>", "<a><b/></a>"))
    await editor.diagnostics("main.xq", [])
    editor.close("l.xqm")
    await editor.diagnostics("main.xq", ["dead-path"])
    assert [each.method for each in editor.registrations] == ["workspace/didChangeWatchedFiles"]


async def test_each_folder_has_its_own_settings_and_they_are_watched(editor):
    other = (editor.second / "q.xq").as_uri()
    files = {"xqtype.toml": '[[schemas]]\nfile = "r.dtd"', "r.dtd": "<!ELEMENT r EMPTY>"}
    write_files(editor.second, files)
    editor.open(other, "/s")
    editor.open("q.xq", "/s")
    await editor.diagnostics(other, ["dead-path"])
    await editor.diagnostics("q.xq", [])
    titles = [steps[0].title for steps in editor.client.progress_reports.values() if steps]
    assert "Loading r.dtd" in titles
    write_files(editor.second, {"r.dtd": "<!ELEMENT s EMPTY> "})
    files_changed(editor)
    await editor.diagnostics(other, [])


async def test_the_editor_can_change_the_settings(editor):
    async def configure(**settings):
        params = types.DidChangeConfigurationParams({"xqtype": settings})
        editor.client.workspace_did_change_configuration(params)

    editor.open("strict.xq", "declare variable $x as xs:integer* external; $x + 1")
    await editor.diagnostics("strict.xq", [])
    editor.open("shown.xq", IMPRECISE)
    await configure(strict=True, typeSystem="w3c")
    await editor.diagnostics("strict.xq", ["XPTY0004"])
    assert (await editor.hover("shown.xq", 0, 0)).contents.value == "```xquery\n(a[] | b[])+\n```"
    await configure()
    await editor.diagnostics("strict.xq", [])


async def test_a_request_that_fails_ends_nothing(editor):
    with pytest.raises(JsonRpcException):
        await editor.hover("not open and not there.xq", 0, 0)
    with pytest.raises(JsonRpcException):
        await editor.client.protocol.send_request_async("textDocument/noSuchThing", {})
    editor.open("after.xq", "1")
    assert "xs:integer" in (await editor.hover("after.xq", 0, 0)).contents.value


async def test_hints_can_be_turned_off(editor):
    editor.open("hint.xq", IMPRECISE)
    for shown, codes in [(False, []), (True, ["imprecise-for"])]:
        settings = types.DidChangeConfigurationParams({"xqtype": {"hints": shown}})
        editor.client.workspace_did_change_configuration(settings)
        await editor.diagnostics("hint.xq", codes)


async def test_a_folder_is_indexed_with_progress_while_it_belongs(editor, tmp_path):
    async def found():
        params = types.WorkspaceSymbolParams("added")
        return len(await editor.client.workspace_symbol_async(params) or ())

    def change(added, removed):
        event = types.WorkspaceFoldersChangeEvent(added, removed)
        params = types.DidChangeWorkspaceFoldersParams(event)
        editor.client.workspace_did_change_workspace_folders(params)

    def finished():
        reports = editor.client.progress_reports.values()
        ended = [steps for steps in reports if steps and steps[-1].kind == "end"]
        return sum(steps[0].title == "Indexing" for steps in ended)

    library, before = LIBRARY.replace("l:f", "l:added"), finished()
    write_files(tmp_path, {"a.xqm": library, "out/b.xqm": library, ".gitignore": "out"})
    folder = types.WorkspaceFolder(tmp_path.as_uri(), "third")
    change([folder], [])
    await editor.until(lambda: finished() > before)
    assert await found() == 1
    write_files(tmp_path, {"c.xqm": library})
    files_changed(editor)
    assert await found() == 2
    change([], [folder])
    assert await found() == 0


async def test_an_editor_that_pulls_is_told_when_to_and_gets_no_pushes(tmp_path):
    async def pulled():
        return [each.code for each in await editor.pull("main.xq")]

    capabilities = client_capabilities("visual-studio-code")
    capabilities.text_document.diagnostic = types.DiagnosticClientCapabilities()
    capabilities.workspace.diagnostics = types.DiagnosticWorkspaceClientCapabilities(True)
    write_files(tmp_path, {"l.xqm": LIBRARY})
    async with editing(tmp_path, capabilities) as editor:
        assert editor.initialized.capabilities.diagnostic_provider
        editor.open("main.xq", IMPORTER)
        assert await pulled() == ["dead-path"]
        editor.open("l.xqm", LIBRARY.replace("<a/>", "<a><b/></a>"))
        await editor.until(lambda: editor.refreshes)
        assert await pulled() == []
        editor.change("main.xq", "$nope")
        assert await pulled() == ["XPST0008"]
        assert not (editor.latest("main.xq") and editor.latest("main.xq").diagnostics)


async def test_an_edit_in_a_large_body_is_previewed_and_then_checked_whole(editor):
    lines = ["let $n := 1", "return (", *[f"<line>{'text ' * 20}</line>,"] * 150, "$n + 1)"]
    editor.open("large.xq", "\n".join(lines))
    await editor.diagnostics("large.xq", [])
    editor.change("large.xq", "string($nope)", (0, 10), (0, 11))
    await editor.diagnostics("large.xq", ["XPST0008", "XPTY0004"])
    own = [each for each in editor.published if each.uri == editor.uri("large.xq")]
    assert [[d.code for d in each.diagnostics] for each in own if each.version == 2] == [
        ["XPST0008"],
        ["XPST0008", "XPTY0004"],
    ]


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 10), ("utf-32", 6)])
async def test_a_plain_editor_gets_its_own_positions_and_plain_text(tmp_path, encoding, column):
    general = types.GeneralClientCapabilities(position_encodings=[encoding])
    async with editing(tmp_path, types.ClientCapabilities(general=general)) as editor:
        assert editor.initialized.capabilities.position_encoding == encoding
        editor.open("q.xq", '"😀é", $nope')
        [diagnostic] = await editor.diagnostics("q.xq")
        assert diagnostic.range == range_of((0, column), (0, column + 5))
        assert await editor.pull("q.xq") == [diagnostic]
        editor.change("q.xq", "1.5", (0, column), (0, column + 5))
        assert (await editor.hover("q.xq", 0, column)).contents.value == "xs:decimal"


ENDLESS = """
import time
from xqtype.cli.main import main
from xqtype.workspace import schemas, units

def infer(declaration, program, system, real=units.infer_declaration):
    print("stray output", flush=True)
    while "endless" in program.context.namespaces:
        program.checkpoint()
        time.sleep(0.001)
    return real(declaration, program, system)

units.infer_declaration = infer
schemas._read = lambda source: time.sleep(600)
main()
"""


async def test_slow_work_blocks_nothing_else(tmp_path):
    async with editing(tmp_path, command=[sys.executable, "-c", ENDLESS, "server"]) as editor:
        editor.open("slow.xq", 'declare namespace endless = "urn:e"; 1')
        params = types.HoverParams(editor.identifier("slow.xq"), types.Position(0, 37))
        cancelled, outdated = (
            asyncio.wrap_future(editor.client.protocol.send_request(HOVER, params, msg_id=name))
            for name in ("slow", "old")
        )
        editor.open("quick.xq", '(: xqtype: schema "slow.dtd" :) 1 +')
        editor.open("other.xq", "1")
        assert "xs:integer" in (await editor.hover("other.xq", 0, 0)).contents.value
        await editor.diagnostics("quick.xq", ["XPST0003"])
        editor.client.cancel_request(types.CancelParams("slow"))
        with pytest.raises(JsonRpcException, match="cancel"):
            await cancelled
        editor.change("slow.xq", "1")
        with pytest.raises(JsonRpcException, match=r"(?i)modified"):
            await outdated
        await editor.diagnostics("slow.xq", [])
