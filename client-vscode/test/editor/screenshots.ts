/** Makes the pictures in docs/. Run it with `make screenshots`. */

import { join } from "node:path";
import type { Locator } from "playwright-core";
import { PROJECT } from "../files";
import { shows, Workbench } from "./workbench";

const SCHEMA = '(: xqtype: schema "library.dtd" :)\n';
const MARGIN = 12;

const code = new Workbench({
  "shelves.xq": `${SCHEMA}for $shelf in /library/* return $shelf`,
  "typing.xq": `${SCHEMA}for $book in //book\nreturn $book`,
});

/** The editor's top left corner, as far as the pop-ups reach. */
async function photograph(name: string, popUps: Locator): Promise<void> {
  const corner = await code.editor.boundingBox();
  const boxes = await Promise.all((await popUps.all()).map((each) => each.boundingBox()));
  if (!corner) throw new Error("There is no editor on the screen.");
  const right = Math.max(...boxes.map((box) => (box ? box.x + box.width : 0)));
  const bottom = Math.max(...boxes.map((box) => (box ? box.y + box.height : 0)));
  const clip = { ...corner, width: right + MARGIN - corner.x, height: bottom + MARGIN - corner.y };
  await code.page.screenshot({ path: join(PROJECT, "docs", name), clip });
}

async function main(): Promise<void> {
  await code.start({
    settings: {
      "editor.codeLens": false,
      "editor.cursorBlinking": "solid",
      "editor.hover.above": false,
      "editor.inlayHints.enabled": "off",
      "editor.lightbulb.enabled": "off",
      "editor.occurrencesHighlight": "off",
      "editor.padding.top": MARGIN,
      "editor.renderLineHighlight": "none",
    },
  });

  await code.goTo("shelves.xq", "for $shelf");
  await shows(code.status, /library\.dtd/);
  const hover = await code.hover(/imprecise-for.*μXQ\+.*Quick Fix/s);
  await photograph("hover.png", hover);

  await code.open("typing.xq");
  await code.page.keyboard.press("Control+End");
  await code.page.keyboard.type("/");
  await photograph("completion.png", await code.suggestions(/author/));
}

main().finally(() => code.stop());
