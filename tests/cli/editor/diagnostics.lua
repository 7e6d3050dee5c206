local editor = ...

local function fix(marked)
  editor.apply(editor.ask('codeAction', marked, { context = { diagnostics = {} } })[1].edit)
end

editor.write('bcpl.toml', 'version = 1\nfiles = ["main.b"]\ninclude = ["headers"]\ndefine = ["size=3"]\n')
editor.write('headers/shared.h', 'MANIFEST { limit = ug }\n')
editor.open('main.b', [[
GET "libhdr"
GET "shared"
LET start() BE
{ LET count = limit + size
  writes("😀é"); newlin()
  count = 1
}
]])
editor.expect_problems('main.b', { 'undeclared-name newlin', 'unused-comparison =' })
fix('^newlin')
fix('count ^= 1')
editor.has(editor.text(), 'writes("😀é"); newline()\n  count := 1')
editor.expect_problems('main.b', {})

-- An unsaved header is seen through the file that GETs it, and so it knows `ug`.
editor.open('headers/shared.h')
editor.expect_problems('headers/shared.h', {})
editor.replace('limit = ug', 'ceiling = gu')
editor.expect_problems('headers/shared.h', { 'undeclared-name gu' })
editor.expect_problems('main.b', { 'undeclared-name limit' })
vim.cmd('bwipeout!')
editor.open('main.b')
editor.expect_problems('main.b', {})

-- Names are still checked around a syntax error, and a lost bracket or quote gives one error.
editor.replace('{ LET', '  LET')
editor.replace('LET start()', 'LET other() = absent\nLET start()')
editor.expect_problems('main.b', { 'undeclared-name absent', 'syntax ' })
editor.replace('  LET count', '{ LET count')
editor.replace('"😀é"', 'two words"')
editor.expect_problems('main.b', { 'undeclared-name absent', 'unclosed-quote "); newline()' })

-- A project that changes on disk is read again, and its mistakes are shown in it.
editor.write('bcpl.toml', 'version = 1\nfiles = ["main.b"]\noptimize = 2\n')
editor.expect_problems('bcpl.toml', { 'bad-project optimize' })

editor.open('bare.b', 'LET start() BE writes("")\n')
editor.expect_problems('bare.b', { 'undeclared-name writes' })
fix('^writes')
editor.expect_problems('bare.b', {})

-- The GET goes at the top of the section that lacks it, even if the name is in a header.
editor.write('numbers.h', 'GLOBAL { shared: ug }\n')
editor.open('parts.b', 'GET "libhdr"\nLET f() = 1\n.\nSECTION "two"\nGET "numbers"\n')
editor.open('numbers.h')
editor.expect_problems('numbers.h', { 'undeclared-name ug' })
fix('^ug')
editor.has(editor.text('parts.b'), '.\nSECTION "two"\nGET "libhdr"\nGET "numbers"')

editor.open('habits.b', [[
#!/usr/bin/env -S bcpl run
LET f(x) BE { IF x == 1 DO f(2) }
LET g(x) BE { UNTIL x != 1 DO x := 2 }
LET h(x) BE { x += 2 }
LET i(x) BE { IF x := 1 DO writes("a\nb\n") }
LET j() BE { f(“a”) }
LET k() BE { j }
]])
for _, marked in ipairs({ 'x =^= 1', '!^=', '+^=', 'x ^:= 1', '^"a\\n', '^“', '{ ^j', '^writes' }) do
  fix(marked)
end
editor.same(editor.text(), [[
#!/usr/bin/env -S bcpl run
GET "libhdr"
LET f(x) BE { IF x = 1 DO f(2) }
LET g(x) BE { UNTIL x ~= 1 DO x := 2 }
LET h(x) BE { x +:= 2 }
LET i(x) BE { IF x = 1 DO writes("a*nb*n") }
LET j() BE { f("a") }
LET k() BE { j() }]])
