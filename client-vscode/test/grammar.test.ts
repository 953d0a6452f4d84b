import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { disagreement } from "./agreement";
import { PROJECT } from "./files";
import { loadGrammar, tokenize } from "./tokens";

const grammar = loadGrammar();

/** Each case marks, as ‹text›, every piece of the code whose innermost scope starts like this. */
const CASES: Record<string, string[]> = {
  comment: [
    "‹(: a (: nested :) comment :)› 1",
    "‹(: it's \"open :)› 1",
    "‹(:::)› 1 ‹(::)›",
    '‹(: ›xqtype:‹ ›schema‹ " :)› 1',
    '"(: a string :)", <a>(: text :)</a>',
    "<a>‹<!-- { ' -->›{ ‹(: } :)› }</a>",
  ],
  string: [
    "<a>it's {‹'b'›} o'clock</a>, ‹'c'›",
    '‹"a›""‹b›&amp;‹"›, 1',
    "<a b=‹\"it's ›{ $c }‹ ›{{‹\"› d=‹'\"'›/>",
    "‹``[ it's \"{ ›`{ $a, ‹``[inner]``› }`‹ ] ]``›, 1",
    "‹`a ›{ $b }‹`›, 1",
    "<a>‹<![CDATA[ <b> { ]]>›</a>",
    "Q{it's}a, (# a it's #) { 1 }",
  ],
  "entity.name.tag": [
    "<‹a›><‹b:c›/></‹a›>",
    "$a <b and c> d",
    "$a (: far :)\n<b",
    "f()\n<b, 1<c",
    "if ($a) then <‹b›/> else\n<‹é›/>",
    "<‹a›/> < <‹b›/>",
    "for $a in . order by $a descending return <‹b›/>",
    "typeswitch (.) case node()* return <‹b›/> default return <‹c›/>",
    "element ‹a› { attribute ‹b› {} }",
  ],
  keyword: [
    "‹for› $for ‹in› for ‹return› return",
    "div ‹div› div",
    "a[count ‹>› end], @if, order-by",
    "* ‹*› *",
    "$a ‹instance of› xs:int‹*› ‹and› $b",
    "‹declare› %a function local:if() ‹as› item()‹+› { ‹if› (1) ‹then› 2 ‹else› 3 };",
    "‹replace value of node› a ‹with› b",
    "‹let› $a ‹:=› $b‹/›\n‹return› $a",
  ],
  variable: ["‹$my-value› - ‹$p:é› -1", "(:~ @param ‹$a› b@c :)", "‹$map›?‹key›"],
  "entity.name.function": ["‹count›(text()), ‹fn:abs›#1, if (a) then b (: c :) else 1 => ‹f›()"],
  "support.type": ["$a as ‹map›(‹xs:string›, ‹element›(b))", "(: xqtype: expect a[‹text›()] :)"],
  "constant.numeric": ["‹1›, ‹.5›, ‹1.5e-3›, a1, $b-2, ‹0xFF›"],
  "markup.bold": ["‹μXQ+›  a[]\n‹W3C›   (a[] | b[])+\nW3C + 1"],
};

for (const [scope, cases] of Object.entries(CASES)) {
  for (const marked of cases) {
    test(`${scope}: ${JSON.stringify(marked)}`, async () => {
      const found = tokenize(await grammar, marked.replace(/[‹›]/g, ""))
        .map(({ text, scopes }) => (scopes.at(-1)?.startsWith(scope) ? `‹${text}›` : text))
        .join("");
      assert.equal(found.replaceAll("›‹", ""), marked);
    });
  }
}

const data = process.env.XQTYPE_TEST_DATA || join(PROJECT, "../shared/data");
const skip = !existsSync(data) && process.env.CI !== "true" && `${data} is missing`;

test("it colours the W3C suites as the parser reads them", { skip }, async () => {
  const python = join(process.env.BIN ?? join(PROJECT, ".venv/bin"), "python");
  const options = { cwd: PROJECT, encoding: "utf8", maxBuffer: 2 ** 28 } as const;
  const lines = execFileSync(python, ["-m", "tests.editors.parser_tokens"], options)
    .trim()
    .split("\n");
  const loaded = await grammar;
  const differences = lines.flatMap((line) => disagreement(loaded, JSON.parse(line)) ?? []);
  assert.ok(lines.length > 19_000);
  // A pattern sees one line. In three queries, a line end or comment hides a name's bracket.
  assert.ok(differences.length <= 3, differences.join("\n"));
});
