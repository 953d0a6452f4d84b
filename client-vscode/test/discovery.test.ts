import assert from "node:assert/strict";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, relative } from "node:path";
import { after, test } from "node:test";
import { findServer, type Places } from "../src/server/discovery";
import { writeFiles } from "./files";

const root = mkdtempSync(join(tmpdir(), "xqtype-"));
const at = (name: string) => join(root, name);
after(() => rmSync(root, { recursive: true }));

const PROGRAM = "#!/bin/sh\n";
writeFiles(root, {
  "work/.venv/bin/xqtype": PROGRAM,
  "work/tools/xqtype": PROGRAM,
  "work-tools/xqtype": PROGRAM,
  "conda/bin/xqtype": PROGRAM,
  "bin/xqtype": PROGRAM,
  "bin/other": PROGRAM,
  "own/bin/xqtype": PROGRAM,
  "plain/xqtype": "not a program",
});
symlinkSync(at("work/tools"), at("link"));

function found(places: Partial<Places>): string | undefined {
  const server = findServer({
    setting: "",
    folders: [at("plain"), at("work")],
    isTrusted: true,
    selectedPythons: [],
    path: at("bin"),
    ownEnvironment: at("own"),
    ...places,
  });
  return server && relative(root, server);
}

test("the setting comes first, then the environment, PATH and the extension's own", () => {
  assert.equal(found({ setting: at("work/tools/xqtype") }), "work/tools/xqtype");
  assert.equal(found({ selectedPythons: [at("conda/bin/python")] }), "conda/bin/xqtype");
  assert.equal(found({ selectedPythons: [at("conda")] }), "conda/bin/xqtype");
  assert.equal(found({}), "work/.venv/bin/xqtype");
  assert.equal(found({ folders: [] }), "bin/xqtype");
  assert.equal(found({ folders: [], path: at("plain") }), "own/bin/xqtype");
  assert.equal(found({ folders: [], path: "", ownEnvironment: at("none") }), undefined);
});

test("the setting is a command, or a path from the first folder", () => {
  const folders = [at("work")];
  assert.equal(found({ setting: "other" }), "bin/other");
  assert.equal(found({ folders, setting: "tools/xqtype" }), "work/tools/xqtype");
  assert.equal(
    found({ folders, setting: `\${workspaceFolder}/tools/xqtype` }),
    "work/tools/xqtype",
  );
});

test("a wrong setting is an error, and no other server takes its place", () => {
  for (const setting of ["missing", "./xqtype", at("work")]) {
    assert.throws(() => found({ setting }), /xqtype.server.path names .* not a program/);
  }
});

test("nothing in an untrusted workspace is chosen", () => {
  const untrusted = (places: Partial<Places>) => found({ isTrusted: false, ...places });
  assert.equal(untrusted({ selectedPythons: [at("conda")] }), "bin/xqtype");
  for (const entry of [at("work/tools"), at("link"), relative(".", at("work/tools"))]) {
    assert.equal(untrusted({ path: entry + delimiter + at("work-tools") }), "work-tools/xqtype");
  }
  assert.throws(() => untrusted({ setting: at("work/tools/xqtype") }), /not trusted/);
});
