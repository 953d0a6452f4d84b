/** With stand-ins for Python. The test in real VS Code installs with the real one. */

import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type TestContext, test } from "node:test";
import { Installation } from "../src/server/installation";
import { writeFiles } from "./files";

const TOO_OLD = "#!/bin/sh\nexit 1";
const python = (pip: string) => `#!/bin/sh
case $2 in
  venv) mkdir -p "$4/bin" && cp "$0" "$4/bin/python" ;;
  pip) ${pip} ;;
esac`;

function setUp(context: TestContext, files: Record<string, string>) {
  const root = mkdtempSync(join(tmpdir(), "xqtype-"));
  context.after(() => rmSync(root, { recursive: true }));
  writeFiles(root, { "dist/xqtype.whl": "1", "storage/server-earlier/file": "", ...files });
  const installation = () => new Installation(join(root, "dist"), join(root, "storage"));
  const surroundings = { folders: [], isTrusted: true, path: join(root, "bin") };
  return {
    root,
    installation,
    install: () => installation().install("", surroundings, new AbortController().signal),
    stored: () => readdirSync(join(root, "storage")).map((name) => join(root, "storage", name)),
  };
}

test("an old Python is passed over, and the earlier server is removed", async (context) => {
  const files = { "bin/python3": TOO_OLD, "bin/python3.12": python("true") };
  const { installation, install, stored } = setUp(context, files);
  assert.equal(await install(), join(installation().environment, "bin/xqtype"));
  assert.deepEqual(stored(), [installation().environment]);
});

test("without a fitting Python, the message says what to do", async (context) => {
  const { install } = setUp(context, { "bin/python3": TOO_OLD });
  await assert.rejects(install(), /no Python 3.11 or newer.*xqtype.server.python/);
});

test("a failure keeps pip's words and changes nothing", async (context) => {
  const files = { "bin/python3": python("echo no network >&2; exit 1") };
  const { install, stored } = setUp(context, files);
  const before = stored();
  await assert.rejects(install(), ({ cause }: Error) => String(cause).includes("no network"));
  assert.deepEqual(stored(), before);
});

test("another wheel of the same name gets another environment", (context) => {
  const { root, installation } = setUp(context, {});
  const first = installation().environment;
  writeFiles(root, { "dist/xqtype.whl": "2" });
  assert.notEqual(installation().environment, first);
});
