// exit: 70
// stderr: --allow-null-reads
GET "libhdr"

LET start() BE writen(getvec(-1)!3)
