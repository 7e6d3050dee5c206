-- There is no project here, and most of the files are never opened.

local editor = ...
local same, places = editor.same, editor.places

local function references(marked)
  return places(editor.ask('references', marked, { context = { includeDeclaration = true } }))
end

editor.write('g/defs.h', 'MANIFEST { depth = 9 }\nGLOBAL { push: ug }\n')
editor.write('stack.b', 'GET "libhdr"\nGET "g/defs"\nGLOBAL { count: 400 }\nGET "part.b"\n')
editor.write('part.b', '// Saves x.\nLET push(x) BE count := depth + absent\n')
editor.write('other.b', 'GET "libhdr"\nGLOBAL { count: 400 }\nMANIFEST { depth = 1 }\nLET start() = count\n')
editor.open('main.b', 'GET "libhdr"\nGET "g/defs"\nGLOBAL { count: 400 }\nLET start() BE push(depth, count)\n')

same(places(editor.ask('definition', '^push')), { 'part.b:2' })
editor.has(editor.ask('hover', '^push').contents.value, 'Saves x.')
same(references('^depth'), { 'defs.h:1', 'main.b:4', 'part.b:2' })
-- other.b has its own START, so it is another program.
same(references('^count)'), { 'main.b:3', 'main.b:4', 'part.b:2', 'stack.b:3' })
same(vim.tbl_count(editor.ask('rename', '^depth', { newName = 'limit' }).changes), 3)
editor.write('late.b', 'GET "libhdr"\nGET "g/defs"\nLET f() = depth\n')
same(references('^depth'), { 'defs.h:1', 'late.b:3', 'main.b:4', 'part.b:2' })
vim.cmd('bwipeout!')

-- A file is seen through a neighbour that GETs it, whose own mistakes are not shown.
editor.write('stack.b', 'GET "libhdr"\nGET "g/defs"\nGLOBAL { count: 400 }\nGET "part.b"\nLET f() = lost\n')
editor.open('part.b')
editor.expect_problems('part.b', { 'undeclared-name absent' })
same(#vim.diagnostic.get(), 1)
vim.cmd('bwipeout!')
editor.open('g/defs.h')
editor.has(editor.ask('hover', '^ug').contents.value, 'MANIFEST ug = ')
