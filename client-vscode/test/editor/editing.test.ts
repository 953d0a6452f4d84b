/** A new user's first hour: no server is there, so all of this runs on the one in the .vsix. */

import assert from "node:assert/strict";
import { stepsIn } from "./steps";
import { PATH_WITHOUT_SERVER, shows, Workbench } from "./workbench";

const SCHEMA = '(: xqtype: schema "library.dtd" :)\n';
const INSTALLING = 600_000;

const code = new Workbench({
  "accents.xq": `${SCHEMA}let $café := "😀 é" return ("😀", $café, //book/auther)`,
  "bare.xq": "/library/*",
  "typing.xq": SCHEMA,
});
const step = stepsIn(code, { path: PATH_WITHOUT_SERVER });

step("the extension offers to install its server, and starts it", async () => {
  await code.open("shelves.xq");
  await shows(code.status, /no server/);
  await code.notification("found no server").getByRole("button", { name: "Install" }).click();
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
