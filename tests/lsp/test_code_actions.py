import pytest
import pytest_asyncio
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.support.lsp import editing, range_of
from tests.support.workspace import write_files

pytestmark = pytest.mark.asyncio(loop_scope="module")

LET = "let $a := 1 return $a"
SHARED_NODE = "let $a := <a/> return $a is $a"
GUARDED = "declare function local:f($a) { try { $a + 1 } catch * { } };\nlocal:f('a')"
INLINE = ["refactor.inline"]


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def editor(tmp_path_factory):
    library = {"l.xqm": 'module namespace l = "urn:l"; declare function l:f() { 1 };'}
    async with editing(write_files(tmp_path_factory.mktemp("project"), library)) as editor:
        yield editor


def resolve(editor, action):
    return editor.client.code_action_resolve_async(action)


def edits_of(action):
    return [(each.range, each.new_text) for each in action.edit.document_changes[0].edits]


async def test_an_edit_comes_on_resolve(editor):
    editor.open("lazy.xq", f'"😀", {LET}')
    [action] = await editor.actions("lazy.xq", (0, 11), only=INLINE)
    assert (action.title, action.edit) == ("Inline variable $a", None)
    resolved = await resolve(editor, action)
    assert edits_of(resolved) == [(range_of((0, 6), (0, 27)), "1")]
    assert resolved.edit.document_changes[0].text_document.version == 1


async def test_new_lines_end_as_those_of_the_file(editor):
    editor.open("windows.xq", "1 +\r\n  count(/a)\r\n")
    for action in await editor.actions("windows.xq", (1, 2), (1, 11), ["refactor.extract"]):
        text = "".join(new for _, new in edits_of(await resolve(editor, action)))
        assert text.count("\n") == text.count("\r\n") == text.count("\r") > 0


@pytest.mark.parametrize(
    ("only", "kinds"),
    [
        (["refactor"], ["refactor.inline", "refactor.rewrite"]),
        (["refactor.rewrite", "quickfix"], ["refactor.rewrite"]),
        (["refactor.in"], []),
    ],
)
async def test_only_the_wanted_kinds_are_listed(editor, only, kinds):
    editor.open("kinds.xq", LET)
    assert [each.kind for each in await editor.actions("kinds.xq", (0, 5), only=only)] == kinds


async def test_a_disabled_action_has_its_reason(editor):
    editor.open("disabled.xq", SHARED_NODE)
    [action] = await editor.actions("disabled.xq", (0, 5), only=INLINE)
    assert "new nodes" in action.disabled.reason


async def test_a_failed_recheck_gives_a_message_and_no_edit(editor):
    editor.open("guarded.xq", GUARDED)
    [action] = await editor.actions("guarded.xq", (1, 1), only=INLINE)
    resolved = await resolve(editor, action)
    assert resolved.edit is None
    assert "wrong type" in resolved.disabled.reason
    assert resolved.disabled.reason in editor.client.messages[-1].message


async def test_a_menu_that_the_author_opens_is_rechecked_first(editor):
    editor.open("menu.xq", GUARDED)
    context = types.CodeActionContext([], INLINE, types.CodeActionTriggerKind.Invoked)
    params = types.CodeActionParams(editor.identifier("menu.xq"), range_of((1, 1), (1, 1)), context)
    [action] = await editor.client.text_document_code_action_async(params)
    assert "wrong type" in action.disabled.reason


async def test_an_action_does_not_outlive_its_text(editor):
    editor.open("stale.xq", LET)
    [action] = await editor.actions("stale.xq", (0, 5), only=INLINE)
    editor.change("stale.xq", LET + " + 1")
    with pytest.raises(JsonRpcException, match="has changed"):
        await resolve(editor, action)


async def test_a_fix_names_its_finding(editor):
    editor.open("main.xq", "l:f()")
    await editor.diagnostics("main.xq")
    action, *_ = await editor.actions("main.xq", (0, 0), only=["quickfix"])
    assert [each.code for each in action.diagnostics] == ["XPST0081"]
    [(_, text)] = edits_of(await resolve(editor, action))
    assert text == 'import module namespace l = "urn:l" at "l.xqm";\n'


async def test_a_plain_client_gets_edits_at_once_and_nothing_disabled(tmp_path):
    async with editing(tmp_path, types.ClientCapabilities()) as editor:
        editor.open("a.xq", LET)
        [action] = await editor.actions("a.xq", (0, 5), only=INLINE)
        assert [each.new_text for each in action.edit.changes[editor.uri("a.xq")]] == ["1"]
        for text, place in ((SHARED_NODE, (0, 5)), (GUARDED, (1, 1))):
            editor.change("a.xq", text)
            assert not await editor.actions("a.xq", place, only=INLINE)
