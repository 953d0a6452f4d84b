import assert from "node:assert/strict";
import { test } from "node:test";
import { attachment } from "../src/commands/schema-directive";
import { layOut } from "../src/commands/type-layout";

function attached(query: string, path: string): string {
  const { start, end, text } = attachment(query, path);
  return query.slice(0, start) + text + query.slice(end);
}

test("a schema directive goes on top, below the version", () => {
  assert.equal(attached("/a", "a.dtd"), '(: xqtype: schema "a.dtd" :)\n/a');
  assert.equal(
    attached('xquery version "3.1";\n/a', "../é.xsd"),
    'xquery version "3.1";\n(: xqtype: schema "../é.xsd" :)\n/a',
  );
});

test("it replaces the one that is there", () => {
  const query = '(: a :) (:xqtype: schema "old.dtd"\n root "r":) (: b :) /a';
  assert.equal(attached(query, "a.dtd"), '(: a :) (: xqtype: schema "a.dtd" :) (: b :) /a');
});

test("a path never breaks out of its directive", () => {
  assert.equal(attached("", 'a"b.dtd'), `(: xqtype: schema 'a"b.dtd' :)\n`);
  for (const path of ["a:).dtd", "(:a.dtd", `"'.dtd`]) {
    assert.throws(() => attachment("", path), /cannot name/);
  }
});

test("a type is broken only where it does not fit", () => {
  assert.equal(layOut("a[b[], c[]]*"), "a[b[], c[]]*");
  const lines = [
    "list[",
    "  attribute(id),",
    "  (",
    "    element(Q{u,(|}long-name)",
    "    | b[text()]{2,5}",
    "  )+",
    "]?,",
    "map(xs:int, a[])",
  ];
  const type =
    "list[attribute(id), (element(Q{u,(|}long-name) | b[text()]{2,5})+]?, map(xs:int, a[])";
  assert.deepEqual(layOut(type, 24).split("\n"), lines);
  for (let width = 0; width < type.length; width += 1) {
    assert.equal(layOut(type, width).replace(/\s/g, ""), type.replace(/\s/g, ""));
  }
});
