local editor = ...

editor.write('bcpl.toml', 'version = 1\nfiles = ["main.b", "show.b"]\n')
editor.write('show.b', 'GET "libhdr"\nGLOBAL { show: 300 }\nLET show() BE newline()\n')
editor.open('main.b', 'GET "libhdr"\nGLOBAL { show: 300 }\nLET start() BE show()\n')
editor.expect_problems('main.b', {})

-- Only the two files together are wrong, and only while the edit is unsaved.
editor.open('show.b')
editor.replace('LET show()', 'LET start() BE show()\nAND show()')
editor.expect_problems('show.b', { 'defined-twice start' })
editor.replace('LET start()', 'LET first()')
editor.expect_problems('show.b', {})

-- A file that is a whole program is linked by itself, and one that is a part is not.
editor.open('part.b', 'GET "libhdr"\nGLOBAL { elsewhere: 400 }\nLET start() BE elsewhere()\n')
editor.open('whole.b', 'GET "libhdr"\nGLOBAL { count: 401 }\nLET start() BE count := count + 1\n')
editor.expect_problems('whole.b', { 'read-before-set count' })
editor.expect_problems('part.b', {})
