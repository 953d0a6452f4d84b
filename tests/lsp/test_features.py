"""Each feature over the protocol, in a rich editor and in one that can do next to nothing."""

import pytest
import pytest_asyncio
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pytest_lsp import client_capabilities

from tests.support.ide import LIBRARY_DTD
from tests.support.lsp import editing, range_of
from tests.support.workspace import write_files

pytestmark = pytest.mark.asyncio(loop_scope="module")

LIBRARY = """module namespace b = "urn:b";
(:~ Écrit 😀 *deux* fois.
 : @param $mot un mot :)
(: 😀 :) declare function b:répéter($mot, $fois as xs:integer) { "😀" || $mot };
"""
OTHER = """module namespace o = "urn:o"; declare function o:ailleurs() { 1 };"""
QUERY = """(: 😀 :) import module namespace é = "urn:b" at "bé.xqm";
(: xqtype: schema "library.dtd" :)
let $où := "😀é" let $livre := //book
return (
  "😀", é:répéter($où, 2), $livre/title
)"""


class Project:
    """Addresses the texts by what stands in them, with columns counted by Python's own codecs."""

    def __init__(self, editor, encoding, is_rich):
        self.editor, self.client, self.is_rich = editor, editor.client, is_rich
        self.codec, self.unit = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2)}[encoding]
        self.texts = {"q.xq": QUERY, "bé.xqm": LIBRARY, "o.xqm": OTHER}

    def open(self, name, text):
        self.texts[name] = text
        self.editor.open(name, text)

    def after(self, name, words):
        """The document, and the position where these words first end."""
        text = self.texts[name]
        *above, line = text[: text.index(words) + len(words)].split("\n")
        column = len(line.encode(self.codec)) // self.unit
        return self.editor.identifier(name), types.Position(len(above), column)

    def offset(self, name, position):
        lines = self.texts[name].splitlines(keepends=True)
        before = lines[position.line].encode(self.codec)[: position.character * self.unit]
        return sum(map(len, lines[: position.line])) + len(before.decode(self.codec))

    def text(self, name, range_):
        return self.texts[name][self.offset(name, range_.start) : self.offset(name, range_.end)]

    def located(self, uri, range_):
        [name] = [each for each in self.texts if self.editor.uri(each) == uri]
        return name, self.text(name, range_)

    def edited(self, name, edits):
        text = self.texts[name]
        for edit in sorted(edits, key=lambda each: each.range.start, reverse=True):
            start, end = self.offset(name, edit.range.start), self.offset(name, edit.range.end)
            text = text[:start] + edit.new_text + text[end:]
        return text

    async def completions(self, name, words):
        params = types.CompletionParams(*self.after(name, words))
        found = await self.client.text_document_completion_async(params)
        return {each.label: each for each in found.items}

    def command(self, name, **argument):
        params = types.ExecuteCommandParams(f"xqtype.{name}", [argument])
        return self.client.workspace_execute_command_async(params)


@pytest_asyncio.fixture(scope="module", loop_scope="module", params=["utf-16", "utf-8"])
async def project(request, tmp_path_factory):
    folder, is_rich = tmp_path_factory.mktemp("project é"), request.param == "utf-16"
    write_files(folder, {"bé.xqm": LIBRARY, "o.xqm": OTHER, "library.dtd": LIBRARY_DTD.read_text()})
    general = types.GeneralClientCapabilities(position_encodings=[request.param])
    plain = types.ClientCapabilities(general=general)
    rich = client_capabilities("visual-studio-code")
    rich.text_document.completion.completion_item.label_details_support = True
    async with editing(folder, rich if is_rich else plain) as editor:
        project = Project(editor, request.param, is_rich)
        project.open("q.xq", QUERY)
        await editor.diagnostics("q.xq")
        yield project


def words_of(documentation):
    return getattr(documentation, "value", documentation)


async def test_a_path_completes_and_its_documentation_is_resolved(project):
    found = await project.completions("q.xq", "$livre/ti")
    title = found["title"]
    assert (title.detail, project.text("q.xq", title.text_edit.range)) == ("exactly one", "ti")
    assert bool(title.label_details) == project.is_rich
    assert (title.documentation is None) == project.is_rich
    resolved = await project.client.completion_item_resolve_async(title)
    assert "in library.dtd" in words_of(resolved.documentation)
    assert isinstance(resolved.documentation, str) != project.is_rich


async def test_a_function_completes_with_its_import(project):
    project.open("new.xq", '(: 😀 :) declare namespace é = "urn:é";\n"😀", répé')
    item = (await project.completions("new.xq", "répé"))["b:répéter"]
    assert project.edited("new.xq", [item.text_edit, *item.additional_text_edits]).split("\n")[
        1:
    ] == [
        'import module namespace b = "urn:b" at "b%C3%A9.xqm";',
        '"😀", b:répéter' + ("($0)" if project.is_rich else ""),
    ]
    project.editor.close("new.xq")


async def test_signature_help(project):
    params = types.SignatureHelpParams(*project.after("q.xq", "$où, "))
    found = await project.client.text_document_signature_help_async(params)
    [signature] = found.signatures
    assert signature.label == "é:répéter($mot as item()*, $fois as xs:integer)"
    assert signature.parameters[found.active_parameter].label == "$fois as xs:integer"
    assert words_of(signature.parameters[0].documentation) == "un mot"
    emphasis = r"\*deux\*" if project.is_rich else "*deux*"
    assert words_of(signature.documentation) == f"Écrit 😀 {emphasis} fois."


async def test_definitions_in_a_library_and_in_the_schema(project):
    async def definition(words):
        params = types.DefinitionParams(*project.after("q.xq", words))
        [found] = await project.client.text_document_definition_async(params)
        return (
            (found.target_uri, found.target_range) if project.is_rich else (found.uri, found.range)
        )

    assert project.located(*await definition("é:rép")) == ("bé.xqm", "b:répéter")
    uri, range_ = await definition("/tit")
    assert uri == project.editor.uri("library.dtd")
    assert LIBRARY_DTD.read_text().split("\n")[range_.start.line].startswith("<!ELEMENT title")


async def test_references_highlights_and_links(project):
    client, place = project.client, project.after("q.xq", "é:rép")
    for context, expected in [(True, [("bé.xqm", "b:répéter")]), (False, [])]:
        params = types.ReferenceParams(types.ReferenceContext(context), *place)
        found = await client.text_document_references_async(params)
        assert [project.located(e.uri, e.range) for e in found] == [
            *expected,
            ("q.xq", "é:répéter"),
        ]
    params = types.DocumentHighlightParams(*project.after("q.xq", "$o"))
    found = await client.text_document_document_highlight_async(params)
    assert [(project.text("q.xq", e.range), e.kind) for e in found] == [("$où", 3), ("$où", 2)]
    links = await client.text_document_document_link_async(types.DocumentLinkParams(place[0]))
    assert [(project.text("q.xq", each.range), each.target) for each in links] == [
        (name, project.editor.uri(name)) for name in ("bé.xqm", "library.dtd")
    ]


async def test_a_rename_reaches_a_file_that_is_not_open(project):
    client, place = project.client, project.after("q.xq", "é:rép")
    prepared = await client.text_document_prepare_rename_async(types.PrepareRenameParams(*place))
    assert prepared.placeholder == project.text("q.xq", prepared.range) == "répéter"
    edit = await client.text_document_rename_async(types.RenameParams(*place, "écho"))
    assert (edit.changes is None) == project.is_rich
    changes = edit.changes or {e.text_document.uri: e.edits for e in edit.document_changes}
    for name in ("q.xq", "bé.xqm"):
        expected = project.texts[name].replace("répéter", "écho")
        assert project.edited(name, changes[project.editor.uri(name)]) == expected


async def test_a_refused_rename_is_an_error_with_the_reason(project):
    params = types.RenameParams(*project.after("q.xq", "$o"), "livre")
    with pytest.raises(JsonRpcException, match=r"^`\$où` on line 5 of q\.xq would be captured"):
        await project.client.text_document_rename_async(params)


async def test_the_call_hierarchy(project):
    client = project.client
    params = types.CallHierarchyPrepareParams(*project.after("q.xq", "é:rép"))
    [item] = await client.text_document_prepare_call_hierarchy_async(params)
    assert project.located(item.uri, item.selection_range) == ("bé.xqm", "b:répéter")
    params = types.CallHierarchyIncomingCallsParams(item)
    [call] = await client.call_hierarchy_incoming_calls_async(params)
    assert (call.from_.name, project.text("q.xq", *call.from_ranges)) == ("query body", "é:répéter")
    params = types.CallHierarchyOutgoingCallsParams(call.from_)
    [back] = await client.call_hierarchy_outgoing_calls_async(params)
    assert (back.to, back.from_ranges) == (item, call.from_ranges)


async def test_symbols(project):
    params = types.DocumentSymbolParams(project.editor.identifier("bé.xqm"))
    module, function = await project.client.text_document_document_symbol_async(params)
    assert (module.name, function.name) == ("b", "b:répéter#2")
    assert isinstance(function, types.DocumentSymbol) == project.is_rich
    [found] = await project.client.workspace_symbol_async(types.WorkspaceSymbolParams("RÉP"))
    assert project.located(found.location.uri, found.location.range) == ("bé.xqm", "b:répéter")


async def test_folding_and_selection_ranges(project):
    document, position = project.after("q.xq", "é:répéter($o")
    client = project.client
    folds = await client.text_document_folding_range_async(types.FoldingRangeParams(document))
    assert [(each.start_line, each.end_line) for each in folds] == [(2, 4), (3, 4)]
    params = types.SelectionRangeParams(document, [position])
    [found] = await client.text_document_selection_range_async(params)
    ranges = (found.range, found.parent.range, found.parent.parent.range)
    assert [project.text("q.xq", each) for each in ranges] == ["où", "$où", "$où, 2"]


async def test_semantic_tokens(project):
    document = project.editor.identifier("bé.xqm")
    legend = project.editor.initialized.capabilities.semantic_tokens_provider.legend
    params = types.SemanticTokensParams(document)
    data = (await project.client.text_document_semantic_tokens_full_async(params)).data
    found, line, column = [], 0, 0
    for down, right, length, role, _ in zip(*[iter(data)] * 5, strict=True):
        line, column = line + down, right if down else column + right
        range_ = types.Range(types.Position(line, column), types.Position(line, column + length))
        found.append(f"{project.text('bé.xqm', range_)}={legend.token_types[role]}")
    assert " ".join(found) == (
        "module=keyword namespace=keyword b=namespace declare=keyword function=keyword b=namespace "
        "répéter=function $mot=parameter $fois=parameter as=keyword xs=namespace integer=type "
        "$mot=parameter"
    )
    last_line = types.Range(types.Position(3, 0), types.Position(4, 0))
    params = types.SemanticTokensRangeParams(document, last_line)
    part = (await project.client.text_document_semantic_tokens_range_async(params)).data
    assert list(part) == list(data[15:])


async def test_changes_to_semantic_tokens_add_up_to_the_whole(project):
    client, document = project.client, project.editor.identifier("edited.xq")
    project.open("edited.xq", QUERY)
    known = await client.text_document_semantic_tokens_full_async(
        types.SemanticTokensParams(document)
    )
    data = list(known.data)
    for text in (QUERY.replace("$où", "$😀"), "declare variable $v := 1;\n" + QUERY, "", QUERY):
        project.editor.change("edited.xq", text)
        params = types.SemanticTokensDeltaParams(document, known.result_id)
        known = await client.text_document_semantic_tokens_full_delta_async(params)
        for edit in known.edits:
            data[edit.start : edit.start + edit.delete_count] = edit.data
        whole = types.SemanticTokensRangeParams(document, range_of((0, 0), (99, 0)))
        assert data == list((await client.text_document_semantic_tokens_range_async(whole)).data)
    project.editor.close("edited.xq")


async def test_inlay_hints_follow_the_settings(project):
    async def shown(**settings):
        changed = types.DidChangeConfigurationParams({"xqtype": settings})
        project.client.workspace_did_change_configuration(changed)
        whole = types.Range(types.Position(0, 0), types.Position(9, 0))
        params = types.InlayHintParams(project.editor.identifier("q.xq"), whole)
        hints = await project.client.text_document_inlay_hint_async(params)
        return [(QUERY[: project.offset("q.xq", each.position)][-3:], each.label) for each in hints]

    typed = [("$où", "as xs:string"), ("vre", "as element(book)*")]
    named = [("er(", "mot:"), ("ù, ", "fois:")]
    assert await shown(inlayHints={"types": False}) == named
    assert await shown(**{"inlayHints.parameterNames": False}) == typed
    assert await shown() == typed + named


async def test_a_wrong_setting_is_named(project):
    changed = types.DidChangeConfigurationParams({"xqtype": {"typeSystem": "w3"}})
    project.client.workspace_did_change_configuration(changed)
    await project.editor.until(lambda: project.client.messages)
    assert (
        "`xqtype.typeSystem` cannot be `w3`. Did you mean `w3c`?"
        in project.client.messages[0].message
    )


async def test_the_status_of_a_document(project):
    uri = project.editor.uri
    assert await project.command("documentStatus", uri=uri("q.xq")) == {
        "dialect": "w3c",
        "strict": False,
        "schemas": [{"title": "library.dtd", "uri": uri("library.dtd"), "guessed": False}],
        "loading": False,
        "configuration": None,
    }
    with pytest.raises(JsonRpcException, match="an object with a `uri`"):
        await project.command("documentStatus")


async def test_the_full_types_of_an_expression(project):
    elements = [f"é{number}" for number in range(60)]
    loop = f"for $x in ({', '.join(f'<{each}/>' for each in elements)}) return $x"
    project.open("long.xq", f'"😀", {loop}')
    document, position = project.after("long.xq", "fo")
    found = await project.command(
        "expressionTypes", uri=document.uri, range=types.Range(position, position)
    )
    assert found["muxq"] == found["hybrid"] == ", ".join(f"{each}[]" for each in elements)
    assert sorted(found["w3c"][1:-2].split(" | ")) == sorted(f"{each}[]" for each in elements)
    assert (found["expression"], found["equivalent"]) == (loop, False)
    with pytest.raises(JsonRpcException, match="needs a `range`"):
        await project.command("expressionTypes", uri=document.uri)
