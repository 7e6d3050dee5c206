// warning: 5
// stderr: `PRINT` is global 60, so this calls the library's `writes`
GLOBAL $( START: 1; PRINT: 60 $)

LET START() BE PRINT("still works*N")
