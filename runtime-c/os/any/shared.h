// How the calls of a shared library tell of their faults. The library's lock must be held.

#ifndef BCPL_SHARED_H
#define BCPL_SHARED_H

#include "hosted.h"

// Adds to the report of the fault that is ending the call.
void bcpl_note_fault_text(const char *text);
// Reports that the program asked to exit, unless that is only the end of a fault's report.
void bcpl_note_stop(word status);
void bcpl_discard_fault_text(void);
// Makes the report, or none, the one that bcpl_shared_last_fault gives this thread.
void bcpl_record_outcome(bool succeeded);

#endif
