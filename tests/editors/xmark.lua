local editor = require("editor")
local expect, severity = editor.expect, vim.diagnostic.severity

for number = 1, 20 do
  editor.open("Q" .. number .. ".xq")
  expect(editor.diagnostics({ min = severity.WARN }), {})
end

editor.open("Q2.xq")
expect(editor.hover("$b in"), { "$b as element(open_auction)" })
expect(editor.hover("open_auction "), { "element(open_auction)*" })
expect(editor.hover("increase/text"), { "element(increase)?" })

-- Example 7.11 of Colazzo and Sartiani.
editor.open(
  "regions.xq",
  [[
for $y in /site/regions
return for $z in $y/*
  return <region><name>{name($z)}</name><total>{count($z/item)}</total></region>]]
)
local types = editor.hover("for $z")
assert(types[1]:match("^μXQ%+  region%[.*%]{6}$"), types[1])
assert(types[2]:match("^W3C   region%[.*%]%+$"), types[2])
local flag = vim.iter(editor.diagnostics()):find(function(each)
  return each.lnum == 1
end)
expect({ flag.code, flag.col }, { "imprecise-for", 7 })
editor.act("for $z", "quickfix", "expect")
assert(editor.text():match("xqtype: expect region%[.*%]{6}"), editor.text())
expect(editor.diagnostics(severity.ERROR), {})
vim.cmd([[%s/$y\/\*/$y\/europe/]])
expect(editor.diagnostics(severity.ERROR)[1].code, "unmet-expectation")

-- A recursive function over the people, who are not recursive, turns into a plain path.
editor.open(
  "names.xq",
  [[
declare function local:names($node as node()) as element()* {
  typeswitch ($node)
    case element(name) return $node
    case element() return for $child in $node/* return local:names($child)
    default return ()
};
local:names(/site/people)]]
)
editor.act("names(/site", "refactor.inline", "Inline local:names for auction.dtd, and remove")
assert(editor.text():match("/person/name$") and not editor.text():match("local:"), editor.text())
expect(editor.diagnostics({ min = severity.WARN }), {})
expect(editor.hover("name"), { "element(name)*" })
