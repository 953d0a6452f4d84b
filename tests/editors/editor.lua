-- What a user does in Neovim, as functions that wait for the server.
local editor = {}

local checked = {} -- the version of each buffer that the latest diagnostics are about

vim.lsp.config("xqtype", {
  flags = { debounce_text_changes = 0 },
  handlers = {
    ["textDocument/publishDiagnostics"] = function(err, result, context)
      vim.lsp.diagnostic.on_publish_diagnostics(err, result, context)
      checked[vim.uri_to_bufnr(result.uri)] = result.version
    end,
  },
})
vim.lsp.enable("xqtype")
vim.o.swapfile = false

function editor.expect(found, wanted)
  assert(vim.deep_equal(found, wanted), vim.inspect(found) .. " is not " .. vim.inspect(wanted))
end

function editor.diagnostics(severity)
  local buffer = vim.api.nvim_get_current_buf()
  local arrived = vim.wait(60000, function()
    return checked[buffer] == vim.lsp.util.buf_versions[buffer]
  end, 5)
  assert(arrived, "no diagnostics came for " .. vim.api.nvim_buf_get_name(0))
  return vim.diagnostic.get(0, { severity = severity })
end

function editor.open(name, text)
  if text then
    vim.fn.writefile(vim.split(text, "\n"), name)
  end
  vim.cmd.edit(name)
  editor.diagnostics()
end

function editor.text()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n")
end

local function client()
  return vim.lsp.get_clients({ bufnr = 0 })[1]
end

function editor.go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V\\C" .. text, "cW") > 0, text .. " is not in the buffer")
end

function editor.request(method, params)
  local answer = assert(client():request_sync(method, params, 60000, 0))
  assert(not answer.err, vim.inspect(answer.err))
  return answer.result
end

function editor.position()
  return vim.lsp.util.make_position_params(0, client().offset_encoding)
end

-- The lines of the first code block in the hover on a text.
function editor.hover(text)
  editor.go_to(text)
  local markdown = editor.request("textDocument/hover", editor.position()).contents.value
  return vim.split(markdown:match("```xquery\n(.-)\n```"), "\n")
end

-- Rename what starts at a text, as `grn` does.
function editor.rename(text, name)
  editor.go_to(text)
  local before = editor.text()
  vim.lsp.buf.rename(name)
  local changed = vim.wait(60000, function()
    return editor.text() ~= before
  end, 5)
  assert(changed, text .. " was not renamed")
end

-- Apply the first action of a kind, among those on a text, whose title holds the words.
function editor.act(text, kind, words)
  editor.go_to(text)
  local params = vim.lsp.util.make_range_params(0, client().offset_encoding)
  params.context = { diagnostics = {}, only = { kind } }
  local actions = editor.request("textDocument/codeAction", params)
  local action = vim.iter(actions):find(function(each)
    return each.title:find(words or "", 1, true) and not each.disabled
  end)
  assert(action, "no such action among " .. vim.inspect(actions))
  action = action.edit and action or editor.request("codeAction/resolve", action)
  vim.lsp.util.apply_workspace_edit(action.edit, client().offset_encoding)
end

return editor
