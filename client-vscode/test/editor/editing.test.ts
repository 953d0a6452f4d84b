/** A new user's first hour: no server is there, so all of this runs on the one in the .vsix. */

import assert from "node:assert/strict";
import { writeFiles } from "../files";
import { stepsIn } from "./steps";
import { PATH_WITHOUT_SERVER, shows, Workbench } from "./workbench";

const SCHEMA = '(: xqtype: schema "library.dtd" :)\n';
const INSTALLING = 600_000;

const code = new Workbench({
  "accents.xq": `${SCHEMA}let $café := "😀 é" return ("😀", $café, //book/auther)`,
  ".vscode/settings.json": "{}",
  "bare.xq": "/library/*",
  "empty.xq": "",
  "purge.xqu": `${SCHEMA}delete nodes //book/year`,
  "typing.xq": SCHEMA,
});
const step = stepsIn(code, { path: PATH_WITHOUT_SERVER });

step("the extension offers to install its server, and starts it", async () => {
  await code.open("shelves.xq");
  await shows(code.status, /no server/);
  await code.answer("found no server", "Install");
  await shows(code.status, /^W3C · library\.dtd$/, INSTALLING);
});

step("a hover shows both types", async () => {
  await code.goTo("shelves.xq", "for $shelf");
  await code.hover(
    /μXQ\+ +element\(fiction\), element\(science\), element\(history\)\s+W3C +\(.*\)\+/,
  );
});

step("a dead path is marked and fixed, after accents and emoji", async () => {
  await code.goTo("accents.xq", "auther");
  await code.editor.locator(".squiggly-warning").waitFor();
  await code.hover(/auther.*dead-path/s);
  await code.act("Quick Fix...", /author/);
  const text = await code.saved("accents.xq", /author/);
  assert.equal(text, `${SCHEMA}let $café := "😀 é" return ("😀", $café, //book/author)`);
  await code.editor.locator(".squiggly-warning").waitFor({ state: "detached" });
});

step("a schema is attached", async () => {
  await code.open("bare.xq");
  await shows(code.status, /^W3C · no schema$/);
  await code.run("xqtype: Attach a Schema…");
  await code.choice("library.dtd").click();
  await shows(code.status, /^W3C · library\.dtd$/);
  assert.equal(await code.saved("bare.xq", /schema/), `${SCHEMA}/library/*`);
});

step("a path completes to the names that the schema allows", async () => {
  await code.open("typing.xq");
  await code.page.keyboard.press("Control+End");
  await code.page.keyboard.type("//book/chapter/");
  const list = await code.suggestions(/^title\npara$|^para\ntitle$/m);
  assert.doesNotMatch(await list.innerText(), /author/);
  await list.getByText("para", { exact: true }).click();
  assert.equal(await code.saved("typing.xq", /para/), `${SCHEMA}//book/chapter/para`);
});

step("comments close themselves, and an apostrophe in text stays single", async () => {
  await code.open("empty.xq");
  await code.page.keyboard.type("(: a");
  await code.page.keyboard.press("End");
  await code.page.keyboard.type(" <a>rock 'n");
  assert.equal(await code.saved("empty.xq", /'n/), "(: a :) <a>rock 'n");
});

step("a recursive call is inlined", async () => {
  await code.goTo("titles.xq", "titles(/library");
  await code.act("Refactor...", /Inline local:titles/);
  const text = await code.saved("titles.xq", /^(?!.*titles\(\/library)/s);
  assert.match(text, /\/library\/science.*book.*chapter/s);
});

step("the full types open side by side", async () => {
  await code.goTo("shelves.xq", "for $shelf");
  await code.run("xqtype: Show Full Types Side by Side");
  await shows(code.editor.locator(".editor.original"), /element\(fiction\),\s+element\(science\),/);
  await shows(code.editor.locator(".editor.modified"), /\| element\(science\)/);
});

step("the command and the lens show what a query reads", async () => {
  const page = code.page.locator('.monaco-editor[data-uri^="xqtype:"]');
  await code.open("catalogue.xq");
  await code.run("xqtype: Show What This Query Reads");
  await shows(page, /book.*author/s);
  await code.run("View: Close All Editors");
  await code.open("shelves.xq");
  await code.editor.locator(".codelens-decoration a", { hasText: "reads" }).click();
  await shows(page, /library.*fiction/s);
});

step("an update's lens lists the queries that it may change", async () => {
  await code.open("purge.xqu");
  await code.editor.locator(".codelens-decoration a", { hasText: "may change" }).click();
  await shows(code.editor.locator(".peekview-widget .ref-tree"), /catalogue\.xq/);
});

step("a change of the settings reaches the server", async () => {
  const settings = { "xqtype.dialect": "basex", "xqtype.strict": true };
  writeFiles(code.folder, { ".vscode/settings.json": JSON.stringify(settings) });
  await code.open("shelves.xq");
  await shows(code.status, /^BaseX · strict · library\.dtd$/);
});
