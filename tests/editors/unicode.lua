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
