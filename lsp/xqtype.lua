-- xqtype for Neovim 0.11. Install this repository as a plugin, or copy this file into
-- ~/.config/nvim/lsp/ and add to init.lua:
--
--   vim.lsp.enable(vim.lsp.config.xqtype.name)
--
-- Given only the name, Neovim would read this file too late for a first buffer that is `.xqu`.

-- Neovim knows the other XQuery extensions.
vim.filetype.add({ extension = { xqu = "xquery", xqs = "xquery" } })

return {
  cmd = { "xqtype", "server" },
  filetypes = { "xquery" },
  root_markers = { "xqtype.toml", "expath-pkg.xml", ".git" },
  settings = { xqtype = vim.empty_dict() },
}
