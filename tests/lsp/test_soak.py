"""Random edits, opens, closes, saves, requests and cancellations end as a fresh server starts."""

import asyncio
import os
import random

import pytest
from lsprotocol import types

from tests.support.fuzzing import FRAGMENTS
from tests.support.lsp import editing
from tests.support.workspace import write_files
from xqtype.syntax.lines import LineIndex

PAGE = "".join(f"<s>{{ for $x in l:f()/* return count($x) + {n} }}</s>\n" for n in range(220))
FILES = {
    "r.dtd": "<!ELEMENT r (a*)><!ELEMENT a EMPTY>",
    "l.xqm": """module namespace l = "urn:l";
import module namespace m = "urn:m" at "m.xqm";
declare function l:f() { <a><b/>{ m:g(1) }</a> };
declare %private function l:unused($x) { 1 };""",
    "m.xqm": """module namespace m = "urn:m";
import module namespace l = "urn:l" at "l.xqm";
declare function m:g($n as xs:integer) as element(c) { <c>{ count(l:f()) + $n }</c> };""",
    "main.xq": """(: xqtype: schema "r.dtd" :)
import module namespace l = "urn:l" at "l.xqm";
declare function local:even($n) { if ($n = 0) then 1 else local:even($n - 1) };
l:f()/d, /r/b, local:even(2) + 1, for $x in (<a/>, <b/>) return $x""",
    "page.xq": f'import module namespace l = "urn:l" at "l.xqm";\n<page>{PAGE}</page>',
}
QUERIES = [name for name in FILES if name != "r.dtd"]
TYPED = [*(each for each in FRAGMENTS if each.isascii()), " + 'a'", "$nope", "<d/>", "", "", " "]
REQUESTS = {
    types.TEXT_DOCUMENT_HOVER: types.HoverParams,
    types.TEXT_DOCUMENT_COMPLETION: types.CompletionParams,
    types.TEXT_DOCUMENT_DEFINITION: types.DefinitionParams,
}
CANCELLED_OR_MODIFIED = (-32800, -32801)


class Author:
    def __init__(self, editor, chance):
        self.editor, self.chance = editor, chance
        self.buffers, self.requests = {}, []

    def act(self):
        name = self.chance.choice(QUERIES)
        if name not in self.buffers:
            return self.open(name)
        weights = {self.type: 8, self.ask: 6, self.undo: 3, self.close: 1, self.save: 1}
        return self.chance.choices(list(weights), list(weights.values()))[0](name)

    def open(self, name):
        self.buffers[name] = (self.editor.folder / name).read_bytes().decode()
        self.editor.open(name, self.buffers[name])

    def close(self, name):
        del self.buffers[name]
        self.editor.close(name)

    def save(self, name):
        write_files(self.editor.folder, {name: self.buffers[name]})
        saved = types.DidSaveTextDocumentParams(self.editor.identifier(name))
        self.editor.client.text_document_did_save(saved)

    def undo(self, name):
        self.buffers[name] = FILES[name]
        self.editor.change(name, FILES[name])

    def type(self, name):
        lines, typed = LineIndex(self.buffers[name]), self.chance.choice(TYPED).replace("\r", "\n")
        start = self.chance.randint(0, len(lines.text))
        end = start + self.chance.choice([0, 0, 1, 5])
        self.buffers[name] = lines.text[:start] + typed + lines.text[end:]
        self.editor.change(name, typed, lines.position(start), lines.position(end))

    def ask(self, name):
        lines, number = LineIndex(self.buffers[name]), f"r{len(self.requests)}"
        place = types.Position(*lines.position(self.chance.randint(0, len(lines.text))))
        method = self.chance.choice(list(REQUESTS))
        params = REQUESTS[method](self.editor.identifier(name), place)
        sent = self.editor.client.protocol.send_request(method, params, msg_id=number)
        self.requests.append(asyncio.wrap_future(sent))
        if self.chance.random() < 0.4:
            self.editor.client.cancel_request(types.CancelParams(number))


@pytest.mark.parametrize("seed", range(int(os.environ.get("XQTYPE_SEEDS", 1))))
async def test_it_ends_with_the_findings_of_a_fresh_server(tmp_path, seed):
    write_files(tmp_path, FILES)
    async with editing(tmp_path) as used:
        author = Author(used, random.Random(seed))
        for _ in range(200):
            author.act()
            await asyncio.sleep(author.chance.choice([0, 0, 0.002, 0.02]))
        for answer in await asyncio.gather(*author.requests, return_exceptions=True):
            assert not isinstance(answer, Exception) or answer.code in CANCELLED_OR_MODIFIED
        async with editing(tmp_path) as fresh:
            for name, text in author.buffers.items():
                fresh.open(name, text)
            expected = {name: await fresh.pull(name) for name in author.buffers}

        def shown():
            return {
                name: used.latest(name) and [*used.latest(name).diagnostics] for name in expected
            }

        await used.until(lambda: shown() == expected)
        closed = [used.latest(name) for name in QUERIES if name not in expected]
        assert not any(each and each.diagnostics for each in closed)
