-- Starts `bcpl lsp` for BCPL and Algol 68 buffers. `vim.g.bcpl_path` names the compiler, if it is
-- not on PATH.

--- One server serves every buffer, since it finds each file's project for itself.
---@type integer?
local client

---@param buffer integer
local function attach(buffer)
  local config = { name = 'bcpl', cmd = { vim.g.bcpl_path or 'bcpl', 'lsp' } }
  if vim.lsp.start then
    vim.lsp.start(config, { bufnr = buffer, reuse_client = function(it) return it.name == 'bcpl' end })
    return
  end
  -- Neovim 0.7 has no `start`.
  if not (client and vim.lsp.get_client_by_id(client)) then
    client = vim.lsp.start_client(config)
  end
  vim.lsp.buf_attach_client(buffer, client)
end

vim.api.nvim_create_autocmd('FileType', {
  group = vim.api.nvim_create_augroup('bcpl', {}),
  pattern = { 'bcpl', 'algol68' },
  callback = function(event)
    vim.bo[event.buf].commentstring = event.match == 'bcpl' and '// %s' or '# %s #'
    attach(event.buf)
  end,
})
