EXTERNAL { count || name || bump }
STATIC { count = 40 || name = 'counter' }
LET bump() BE { count = count + 1 }
