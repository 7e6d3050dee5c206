// Keeps a request to end the program waiting while the library is changing a stream. A flush at
// that moment could write some bytes twice, or lose them.

#include "common.h"

static volatile bool is_changing;
static void (*volatile postponed)(void);

void bcpl_begin_stream_change(void) {
    is_changing = true;
}

void bcpl_end_stream_change(void) {
    is_changing = false;
    void (*end)(void) = postponed;
    if (end) bcpl_when_streams_settle(end);
}

void bcpl_when_streams_settle(void (*end)(void)) {
    postponed = is_changing ? end : NULL;
    if (!is_changing) end();
}
