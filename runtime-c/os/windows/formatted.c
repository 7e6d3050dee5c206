// C's printf and scanf families. ucrtbase.dll has only their common parts, because Microsoft's
// headers define the rest inline. EXTERNAL needs them by name, as does C compiled with MinGW's
// headers, which puts `__mingw_` in front.

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

enum { STANDARD_INPUT, STANDARD_OUTPUT };
// The option that ends a text which does not fit, and gives the length that it would have had.
enum { STANDARD_SNPRINTF = 2 };

void *__acrt_iob_func(unsigned index);
int __stdio_common_vfprintf(uint64_t options, void *file, const char *format, void *locale,
                            va_list values);
int __stdio_common_vsprintf(uint64_t options, char *text, size_t size, const char *format,
                            void *locale, va_list values);
int __stdio_common_vfscanf(uint64_t options, void *file, const char *format, void *locale,
                           va_list values);
int __stdio_common_vsscanf(uint64_t options, const char *text, size_t size, const char *format,
                           void *locale, va_list values);

#define UNPACK(...) __VA_ARGS__
// Defines `name` and `vname` to give `call`, each under both spellings. The plain ones are weak,
// since a C object may have its own.
#define FAMILY(name, parameters, call)                                                             \
    int __mingw_v##name(UNPACK parameters, va_list values) {                                       \
        return call;                                                                               \
    }                                                                                              \
    int __mingw_##name(UNPACK parameters, ...) {                                                   \
        va_list values;                                                                            \
        va_start(values, format);                                                                  \
        int result = call;                                                                         \
        va_end(values);                                                                            \
        return result;                                                                             \
    }                                                                                              \
    __attribute__((weak, alias("__mingw_v" #name))) int v##name(UNPACK parameters, va_list);       \
    __attribute__((weak, alias("__mingw_" #name))) int name(UNPACK parameters, ...);

FAMILY(fprintf, (void *file, const char *format),
       __stdio_common_vfprintf(0, file, format, NULL, values))
FAMILY(printf, (const char *format),
       __mingw_vfprintf(__acrt_iob_func(STANDARD_OUTPUT), format, values))
FAMILY(snprintf, (char *text, size_t size, const char *format),
       __stdio_common_vsprintf(STANDARD_SNPRINTF, text, size, format, NULL, values))
FAMILY(sprintf, (char *text, const char *format), __mingw_vsnprintf(text, SIZE_MAX, format, values))

FAMILY(fscanf, (void *file, const char *format),
       __stdio_common_vfscanf(0, file, format, NULL, values))
FAMILY(scanf, (const char *format),
       __mingw_vfscanf(__acrt_iob_func(STANDARD_INPUT), format, values))
FAMILY(sscanf, (const char *text, const char *format),
       __stdio_common_vsscanf(0, text, SIZE_MAX, format, NULL, values))
