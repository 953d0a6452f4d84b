/** A workspace brings two programs of its own. Each leaves a mark when it is run. */

import assert from "node:assert/strict";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { writeFiles } from "../files";
import { given } from "./code-server";
import { stepsIn } from "./steps";
import { eventually, shows, Workbench } from "./workbench";

const MARKING = `#!/bin/sh\ntouch "$0.ran"\nexec "${given("BIN")}/xqtype" "$@"\n`;

const code = new Workbench({
  ".venv/bin/xqtype": MARKING,
  "tools/xqtype": MARKING,
  ".vscode/settings.json": JSON.stringify({ "xqtype.server.path": "tools/xqtype" }),
});
const step = stepsIn(code, { asksForTrust: true });
const hasRun = (program: string) => existsSync(join(code.folder, `${program}.ran`));

step("in restricted mode the server comes from PATH", async () => {
  await shows(code.page.locator(".statusbar"), /Restricted Mode/);
  await code.goTo("shelves.xq", "for $shelf");
  await code.hover(/μXQ\+/);
  assert.deepEqual([hasRun("tools/xqtype"), hasRun(".venv/bin/xqtype")], [false, false]);
});

step("once the workspace is trusted, its setting counts", async () => {
  await code.run("Workspaces: Manage Workspace Trust");
  await code.page.getByRole("button", { name: /^Trust(,|$)/ }).click();
  await eventually(() => assert.ok(hasRun("tools/xqtype")));
  await code.goTo("shelves.xq", "for $shelf");
  await code.hover(/μXQ\+/);
});

step("without the setting, the workspace's environment comes before PATH", async () => {
  writeFiles(code.folder, { ".vscode/settings.json": "{}" });
  await eventually(() => assert.ok(hasRun(".venv/bin/xqtype")));
  await shows(code.status, /library\.dtd/);
});

step("a restart runs the server again", async () => {
  rmSync(join(code.folder, ".venv/bin/xqtype.ran"));
  await code.run("xqtype: Restart the Server");
  await eventually(() => assert.ok(hasRun(".venv/bin/xqtype")));
  await code.goTo("shelves.xq", "for $shelf");
  await code.hover(/μXQ\+/);
});

step("a wrong setting is named in an error", async () => {
  const settings = { "xqtype.server.path": "tools/missing" };
  writeFiles(code.folder, { ".vscode/settings.json": JSON.stringify(settings) });
  await shows(code.status, /no server/);
  await code.answer("tools/missing, which is not a program", "Show Log");
});
