local editor = ...
local same, places = editor.same, editor.places

local function references(marked)
  return places(editor.ask('references', marked, { context = { includeDeclaration = true } }))
end

local function refusal(marked, name)
  local edit, failure = editor.ask('rename', marked, { newName = name })
  same(edit, nil)
  return failure.message
end

editor.write('bcpl.toml', 'version = 1\nfiles = ["main.b", "show.b", "old.b"]\n')
editor.write('shared.h', 'GLOBAL { show: 300 }\n')
editor.write('show.b', 'GET "libhdr"\nGET "shared"\nLET show(n) BE writen(n)\n')
editor.write('old.b', 'GLOBAL $( SHOW: 300; ALIAS: 300 $)\nlet F() be $( Show(1); ALIAS(2) $)\n')
editor.open('main.b', [[
GET "libhdr"
GET "shared"
STATIC { total; hidden }
LET start() BE
{ LET count, Count = 1, 2
  writes("😀"); show(count + total)
  $<DEBUG hidden := 1 $>DEBUG
}
]])
same(places(editor.ask('definition', '; ^show')), { 'show.b:3' })
same(places({ (editor.ask('declaration', '; show^')) }), { 'shared.h:1' })
same(places(editor.ask('definition', '"sh^ared')), { 'shared.h:1' })
same(references('^show('), { 'main.b:6', 'old.b:1', 'old.b:1', 'old.b:2', 'old.b:2', 'shared.h:1', 'show.b:3' })
same(#editor.ask('documentHighlight', '^total)'), 2)
same(places({ editor.ask('workspace/symbol', nil, { query = 'ALI' })[1].location }), { 'old.b:1' })

editor.has(refusal('^count,', 'total'), 'main.b:6 would mean something else')
editor.has(refusal('^total)', 'count'), 'main.b:6 would mean something else')
editor.has(refusal('^count,', 'Count'), 'taken')
editor.has(refusal('^count,', 'WHILE'), 'reserved')
editor.has(refusal('^count,', '9 lives'), 'not a name')
editor.has(refusal('^show(', 'let'), 'reserved')
editor.has(refusal('^writes', 'put'), "library's")
editor.has(refusal('; ^hidden', 'other'), 'conditional compilation skips, at main.b:7')
same(editor.ask('prepareRename', '^count,').start, { line = 4, character = 6 })

-- Case matters in main.b, and does not in old.b.
editor.apply(editor.ask('rename', '^count,', { newName = 'tally' }))
editor.apply(editor.ask('rename', '^show(', { newName = 'display' }))
editor.has(editor.text('main.b'), 'LET tally, Count = 1, 2\n  writes("😀"); display(tally + total)')
same(editor.text('old.b'), 'GLOBAL $( display: 300; ALIAS: 300 $)\nlet F() be $( display(1); ALIAS(2) $)')
editor.has(editor.text('shared.h'), 'display: 300')
editor.has(editor.text('show.b'), 'LET display(n)')

-- All this survives a comment that is not closed yet.
editor.open('main.b')
editor.replace('$<DEBUG', '/* $<DEBUG')
same(references('(^tally'), { 'main.b:5', 'main.b:6' })

local header = editor.ask('definition', '^writes')[1]
editor.open(vim.uri_to_fname(header.uri))
editor.has(vim.fn.getline(header.range.start.line + 1), 'writes: 60')
editor.has(editor.ask('hover', '^writes: 60').contents.value, 'LET writes(s)')
editor.expect_problems(vim.uri_to_fname(header.uri), {})

-- Without a project, two programs do not share their START.
vim.fn.delete('bcpl.toml')
editor.open('one.b', 'GET "libhdr"\nLET start() BE start()\n')
same(places(editor.ask('definition', 'BE ^start')), { 'one.b:2' })
same(#references('BE ^start'), 3)
