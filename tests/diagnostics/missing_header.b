GET "absent"
LET start() BE writes(greeting)
.
GET "absent"
LET other() BE writes(greeting)
