-- Runs the script that $SCRIPT names, giving it these functions. They act on the current buffer.

local editor = {}
local PATIENCE = 60000

function editor.same(found, expected)
  if not vim.deep_equal(found, expected) then
    error(('expected %s\nfound %s'):format(vim.inspect(expected), vim.inspect(found)), 2)
  end
end

function editor.has(text, part)
  if not (text and text:find(part, 1, true)) then
    error(('%q is not in %s'):format(part, vim.inspect(text)), 2)
  end
end

function editor.write(name, text)
  vim.fn.mkdir(vim.fn.fnamemodify(name, ':h'), 'p')
  vim.fn.writefile(vim.split(text, '\n'), name, 'b')
end

local function client()
  local clients = vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = 0 }) or vim.lsp.buf_get_clients(0)
  return select(2, next(clients))
end

--- Edits a file, first writing `text` to it if that is given.
function editor.open(name, text)
  if text then
    editor.write(name, text)
  end
  vim.cmd('hide buffer ' .. vim.fn.bufadd(name))
  assert(vim.wait(PATIENCE, function() return client() and client().initialized end, 5), 'no server')
end

function editor.text(name)
  return table.concat(vim.api.nvim_buf_get_lines(name and vim.fn.bufnr(name) or 0, 0, -1, true), '\n')
end

--- The row and byte of the `^` in `marked`, whose other text is in the buffer.
local function find(marked)
  local before, after = marked:match('^(.-)%^(.*)$')
  for row, line in ipairs(vim.api.nvim_buf_get_lines(0, 0, -1, true)) do
    local start = line:find(before .. after, 1, true)
    if start then
      return row - 1, start - 1 + #before
    end
  end
  error('the buffer has no ' .. marked)
end

--- Types over some text, without saving.
function editor.replace(old, new)
  local row, byte = find('^' .. old)
  vim.api.nvim_buf_set_text(0, row, byte, row, byte + #old, vim.split(new, '\n'))
end

--- Makes a request, at the place that `marked` shows if it is given. Gives the result and the error.
function editor.ask(method, marked, extra)
  local parameters = { textDocument = { uri = vim.uri_from_bufnr(0) } }
  if marked then
    local row, byte = find(marked)
    vim.o.virtualedit = 'onemore'
    vim.api.nvim_win_set_cursor(0, { row + 1, byte })
    parameters = vim.lsp.util.make_position_params(0, 'utf-16')
    parameters.range = { start = parameters.position, ['end'] = parameters.position }
  end
  method = method:find('^workspace') and method or 'textDocument/' .. method
  parameters = vim.tbl_extend('force', parameters, extra or {})
  local answers = assert(vim.lsp.buf_request_sync(0, method, parameters, PATIENCE))
  local answer = select(2, next(answers))
  return answer.result, answer.error or answer.err
end

--- Locations, each as `file:line`.
function editor.places(locations)
  return vim.tbl_map(function(it)
    return vim.fn.fnamemodify(vim.uri_to_fname(it.uri), ':t') .. ':' .. it.range.start.line + 1
  end, locations or {})
end

--- Waits until the diagnostics of a file are these, each as its code and the text that it marks.
function editor.expect_problems(name, expected)
  local function problems()
    local buffer = vim.fn.bufadd(name)
    vim.fn.bufload(buffer)
    return vim.tbl_map(function(it)
      local line = vim.api.nvim_buf_get_lines(buffer, it.lnum, it.lnum + 1, false)[1] or ''
      return (it.code or it.user_data.lsp.code) .. ' ' .. line:sub(it.col + 1, it.end_col)
    end, vim.diagnostic.get(buffer))
  end
  -- The server sends what it has found before it answers any request.
  editor.ask('foldingRange')
  vim.wait(PATIENCE, function() return vim.deep_equal(problems(), expected) end, 5)
  editor.same(problems(), expected)
end

function editor.apply(edit)
  vim.lsp.util.apply_workspace_edit(edit, 'utf-16')
end

local passed, why = xpcall(function() assert(loadfile(vim.env.SCRIPT))(editor) end, debug.traceback)
io.stdout:write(passed and 'passed' or why)
vim.cmd(passed and 'qall!' or 'cquit!')
