// What the two halves of the word counter share.
GET "libhdr"
GLOBAL { count.words: ug; longest; letters }
