local editor = ...
local same, has = editor.same, editor.has

local function hover(marked)
  return editor.ask('hover', marked).contents.value
end

local function completions(marked)
  return vim.tbl_map(function(it) return it.label end, editor.ask('completion', marked) or {})
end

local function signature(marked)
  local help = editor.ask('signatureHelp', marked)
  local found = help.signatures[1]
  local range = found.parameters[help.activeParameter + 1].label
  return { found.label, found.label:sub(range[1] + 1, range[2]) }
end

editor.open('main.b', [[
GET "libhdr"
MANIFEST { mask = (1 << 12) - 1 } // The low bits.
GLOBAL { area: ug + 1 }
// Multiplies the sides.
// Neither may be negative.
LET area(wide, high) = wide*high
LET start() BE
{ LET queens = area(mask, 2)
  LET inner() = 1
      writef("%n", queens)
}
]])
same(hover('(^mask'), '```bcpl\nMANIFEST mask = 4095 // #xFFF\n```\n\nThe low bits.')
has(hover('{ ^area'), 'LET area(wide, high) // global 211\n```\n\nMultiplies the sides.\nNeither may be')
has(hover('^writef'), 'LET writef(format, ...) // global 76')
has(hover('^writef'), 'Formatted output')

local outline = editor.ask('documentSymbol')
same(vim.tbl_map(function(it) return it.name end, outline), { 'mask', 'area', 'area', 'start' })
same(outline[4].children[1].name, 'inner')
same(editor.ask('foldingRange'), {
  { startLine = 3, endLine = 4, kind = 'comment' },
  { startLine = 6, endLine = 10 },
  { startLine = 7, endLine = 10 },
})
-- GET is a keyword, and `mask` is a read-only variable that is being declared.
same(vim.list_slice(editor.ask('semanticTokens/full').data, 1, 20), {
  0, 0, 3, 1, 0,
  0, 4, 8, 3, 0,
  1, 0, 8, 1, 0,
  0, 11, 4, 5, 5,
})

local edits = editor.ask('formatting', nil, { options = { tabSize = 8, insertSpaces = true } })
vim.lsp.util.apply_text_edits(edits, vim.api.nvim_get_current_buf(), 'utf-16')
has(editor.text(), '= wide * high')
has(editor.text(), '\n  writef(')

-- The rest is asked while the code is half written.
editor.replace('writef("%n", queens)', 'writef("%n", area(queens > 1 -> 1, (2), q')
same(completions('(2), q^')[1], 'queens')
same(completions('"%n^'), {})
same(signature('(2), ^'), { 'area(wide, high)', 'high' })
same(signature('1, ^(2)'), { 'area(wide, high)', 'wide' })
same(signature('"%n", ^'), { 'writef(format, ...)', '...' })
same(editor.ask('formatting', nil, { options = { tabSize = 8, insertSpaces = true } }), nil)

editor.open('old.b', 'GET "LIBHDR"\nLET F(WIDTH) = 1\nLET START() BE\n$( LET W.ORD = 1\n   WRITES(W\n')
local words = completions('S(W^')
same(words[1], 'W.ORD')
local function is_offered(word) return vim.tbl_contains(words, word) end
same(vim.tbl_map(is_offered, { 'WRITEF', 'WHILE', 'WIDTH' }), { true, true, false })
