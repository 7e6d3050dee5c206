LET start() BE { writes("hello*n"); newline(); finish_up() }
