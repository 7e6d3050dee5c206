local editor = ...
local same, has, places = editor.same, editor.has, editor.places

local function hover(marked)
  return editor.ask('hover', marked).contents.value
end

editor.open('main.a68', [[
BEGIN
  MODE POINT = STRUCT (REAL x, y);
  PROC far away = (POINT p) BOOL: x OF p > 9;
  POINT here := (1, 2);
  print(("😀", far away(here), faraway(there)))
END
]])
editor.expect_problems('main.a68', { 'undeclared-identifier there' })
same(places(editor.ask('definition', '^far away(here')), { 'main.a68:3' })
same(places(editor.ask('definition', '^x OF')), { 'main.a68:2' })
local references = editor.ask('references', '^far away =', { context = { includeDeclaration = false } })
same(places(references), { 'main.a68:5', 'main.a68:5' })
has(hover('(^here)'), '```algol68\nREF POINT here\n```')
has(hover('^faraway'), 'PROC (POINT) BOOL far away')
has(hover('^POINT here'), 'MODE POINT = STRUCT (REAL x, REAL y)')

local outline = editor.ask('documentSymbol')
same(vim.tbl_map(function(it) return it.name end, outline), { 'POINT', 'far away', 'here' })
same(#outline[1].children, 2)

-- A bracket that is missing or stray gives one error, and the names around it are still known.
for _, broken in ipairs({ '(1, 2;', '1, 2);', 'IF TRUE THEN (1, 2);' }) do
  editor.replace('(1, 2);', broken)
  same(places(editor.ask('definition', '^faraway')), { 'main.a68:3' })
  same(#vim.diagnostic.get(0), 1)
  editor.replace(broken, '(1, 2);')
end

-- The same goes for a string that is not closed.
editor.replace('(1, 2);', '("1, 2);')
same(places(editor.ask('definition', '^x OF')), { 'main.a68:2' })
same(#vim.diagnostic.get(0), 1)
editor.replace('("1', '(1')

editor.apply(editor.ask('codeAction', '^there', { context = { diagnostics = {} } })[1].edit)
editor.replace('faraway(here)', 'faraway((pi, 0))')
editor.expect_problems('main.a68', {})
local prelude = editor.ask('definition', '^pi,')[1]
has(vim.fn.readfile(vim.uri_to_fname(prelude.uri))[prelude.range.start.line + 1], 'pi')
