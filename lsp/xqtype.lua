-- xqtype for Neovim 0.11. Put this repository on the runtime path, or copy this file into
-- ~/.config/nvim/lsp/, and call vim.lsp.enable("xqtype").

-- Neovim knows the other XQuery extensions.
vim.filetype.add({ extension = { xqu = "xquery", xqs = "xquery" } })

return {
  cmd = { "xqtype", "server" },
  filetypes = { "xquery" },
  root_markers = { "xqtype.toml", "expath-pkg.xml", ".git" },
  settings = { xqtype = vim.empty_dict() },
}
