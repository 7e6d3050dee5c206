-- Gives BCPL and Algol 68 files their file types.

local group = vim.api.nvim_create_augroup('bcpl_filetypes', {})

---@param pattern string[]
---@param filetype_of fun(buffer: integer): string?
local function detect(pattern, filetype_of)
  vim.api.nvim_create_autocmd({ 'BufNewFile', 'BufRead' }, {
    group = group,
    pattern = pattern,
    callback = function(event)
      local filetype = filetype_of(event.buf)
      if filetype then
        vim.bo[event.buf].filetype = filetype
      end
    end,
  })
end

--- C has `.h` files too, so a header is BCPL only if it has one of BCPL's lists.
---@param buffer integer
---@return string?
local function header_filetype(buffer)
  for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, 200, false)) do
    local word, rest = line:match('^%s*(%u+)%s*(.?)')
    if (word == 'MANIFEST' or word == 'GLOBAL') and rest:match('^[{$/]?$') then
      return 'bcpl'
    end
  end
end

detect({ '*.b', '*.bcpl', '*.bpl' }, function() return 'bcpl' end)
detect({ '*.a68' }, function() return 'algol68' end)
detect({ '*.h', '*HDR', '*hdr' }, header_filetype)
