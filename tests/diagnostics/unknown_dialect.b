// bcpl: dialect ancient
LET f() = 0
