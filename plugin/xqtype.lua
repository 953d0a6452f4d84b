-- Turns the server on when this repository is installed as a Neovim plugin.
if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("xqtype needs Neovim 0.11 or newer", vim.log.levels.WARN)
  return
end

vim.lsp.enable(vim.lsp.config.xqtype.name) -- Reading the configuration adds the file types.
