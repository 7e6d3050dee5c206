// Opens SDL 2, starts and stops it, and keeps the table of handles.

#include <dlfcn.h>

#include "common/common.h"
#include "sdl2.h"

#define MISSING                                                                                    \
    "graphics needs SDL 2: install the package libsdl2-2.0-0 (Debian, Ubuntu), SDL2 (Fedora) or "  \
    "sdl2 (Arch)"

enum { LONGEST_PATH = 4096 };

word bcpl_sdl_results[MOST_RESULTS];

static struct sdl_functions functions;
static enum { NOT_TRIED, LOADED, ABSENT } state;

static struct {
    enum handle_kind kind;
    void *object;
} handles[BCPL_SDL_MOST_HANDLES + 1];

static bool find_functions(void *library) {
#define FIND(result, name, ...)                                                                    \
    functions.name = (result (*)(__VA_ARGS__))dlsym(library, "SDL_" #name);                        \
    if (!functions.name) return false;
    SDL_FUNCTIONS(FIND)
#undef FIND
    return true;
}

static bool is_loaded(void) {
    if (state == NOT_TRIED) {
        // C's getenv might be one of the program's exports.
        char chosen[LONGEST_PATH + 1] = "";
        bcpl_environment("BCPL_SDL_LIBRARY", chosen, LONGEST_PATH);
        void *library = dlopen(*chosen ? chosen : "libSDL2-2.0.so.0", RTLD_NOW);
        state = library && find_functions(library) ? LOADED : ABSENT;
        // Otherwise SDL turns Ctrl-C into an event, which a program need never read.
        if (state == LOADED) functions.SetHint("SDL_NO_SIGNAL_HANDLERS", "1");
    }
    return state == LOADED;
}

const struct sdl_functions *bcpl_sdl(void) {
    if (!is_loaded()) bcpl_named_fault(MISSING, NULL);
    return &functions;
}

word bcpl_sdl_load(void) {
    bool is_first_try = state == NOT_TRIED;
    if (!is_loaded() && is_first_try) bcpl_report("bcpl: " MISSING "\n");
    return state == LOADED;
}

word bcpl_sdl_start(void) {
    return bcpl_sdl_load() && functions.InitSubSystem(SDL_INIT_VIDEO) == 0 ? 0 : -1;
}

void bcpl_sdl_stop(void) {
    if (state != LOADED) return;
    bcpl_sdl_close_window();
    for (word handle = 1; handle <= BCPL_SDL_MOST_HANDLES; handle++) {
        if (handles[handle].kind != NO_HANDLE) bcpl_sdl_release(handles[handle].kind, handle);
    }
    functions.Quit();
}

word bcpl_sdl_error(char *buffer, word size) {
    return bcpl_sdl_copy_text(is_loaded() ? functions.GetError() : MISSING, buffer, size);
}

word bcpl_sdl_ticks(void) {
    return (word)bcpl_sdl()->GetTicks();
}

word bcpl_sdl_result(word index) {
    return bcpl_sdl_results[index];
}

word bcpl_sdl_copy_text(const char *text, char *buffer, word size) {
    word length = 0;
    for (; text && text[length] && length < size; length++) buffer[length] = text[length];
    return length;
}

int bcpl_sdl_narrow(word number) {
    enum { LIMIT = 1 << 29 };
    return number < -LIMIT ? -LIMIT : number > LIMIT ? LIMIT : (int)number;
}

static void free_object(enum handle_kind kind, void *object) {
    if (kind == SURFACE_HANDLE) functions.FreeSurface(object);
    if (kind == JOYSTICK_HANDLE) functions.JoystickClose(object);
}

word bcpl_sdl_new_handle(enum handle_kind kind, void *object) {
    if (!object) return 0;
    for (word handle = 1; handle <= BCPL_SDL_MOST_HANDLES; handle++) {
        if (handles[handle].kind != NO_HANDLE) continue;
        handles[handle].kind = kind;
        handles[handle].object = object;
        return handle;
    }
    free_object(kind, object);
    functions.SetError("too many surfaces and joysticks are in use");
    return 0;
}

void *bcpl_sdl_object(enum handle_kind kind, word handle) {
    if (handle < 1 || handle > BCPL_SDL_MOST_HANDLES || handles[handle].kind != kind) {
        // A missing SDL is the likelier cause, so that is reported first.
        bcpl_sdl();
        bcpl_named_fault("Sys_sdl", kind == SURFACE_HANDLE ? "this is not an open surface"
                                                           : "this is not an open joystick");
    }
    return handles[handle].object;
}

void bcpl_sdl_release(enum handle_kind kind, word handle) {
    free_object(kind, bcpl_sdl_object(kind, handle));
    handles[handle].kind = NO_HANDLE;
}
