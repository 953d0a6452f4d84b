local editor = require("editor")
local expect = editor.expect

editor.open("côté.xqu", 'let $café := "😀 é" return ("😀", $cafe, $café)')
expect(vim.bo.filetype, "xquery")
local mistake = editor.diagnostics()[1]
expect(editor.text():sub(mistake.col + 1, mistake.end_col), "$cafe")
expect(editor.hover("$café)"), { "$café as xs:string" })
editor.act("$cafe", "quickfix", "café")
expect(editor.text(), 'let $café := "😀 é" return ("😀", $café, $café)')
expect(editor.diagnostics(), {})

editor.rename("café)", "thé")
expect(editor.text(), 'let $thé := "😀 é" return ("😀", $thé, $thé)')
expect(editor.diagnostics(), {})

-- Across modules, into a file that is not open.
local library = 'module namespace é = "urn:é"; (: 😀 :) declare function é:crème() { "🍮" };'
local query = 'import module namespace ü = "urn:é" at "bibliothèque.xqm"; "😀", ü:crème()'
vim.fn.writefile({ library }, "bibliothèque.xqm")
editor.open("menu.xq", query)
editor.rename("crème", "brûlée")
expect(editor.text(), (query:gsub("crème", "brûlée")))
-- The query may be checked once before the library's edit reaches the server.
vim.wait(60000, function()
  return #editor.diagnostics() == 0
end, 5)
expect(editor.diagnostics(), {})
vim.cmd.buffer("bibliothèque.xqm")
expect(editor.text(), (library:gsub("crème", "brûlée")))
