LET start() BE writes("hello*n")
