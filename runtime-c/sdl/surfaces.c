// The window, and the surfaces that a program draws on.
//
// The window's own surface may have any format, and SDL replaces it when the size changes. So the
// program draws on a surface of ours, which is copied to the window to show it.

#include "sdl2.h"

enum { XRGB8888 = 0x16161804, BITS_PER_PIXEL = 32, ANY_POSITION = 0x1FFF0000 };
enum { WINDOW_FULLSCREEN = 0x1, WINDOW_BORDERLESS = 0x10, WINDOW_RESIZABLE = 0x20 };
// The same flags in SDL 1.2
enum { OLD_RESIZABLE = 0x10, OLD_NO_FRAME = 0x20 };
#define OLD_FULLSCREEN 0x80000000u

static struct sdl_window *window;
static uint32_t window_flags;
static word screen;
static char title[256];

static struct sdl_surface *surface_of(word handle) {
    return bcpl_sdl_object(SURFACE_HANDLE, handle);
}

void bcpl_sdl_close_window(void) {
    if (screen) bcpl_sdl_release(SURFACE_HANDLE, screen);
    if (window) bcpl_sdl()->DestroyWindow(window);
    screen = 0;
    window = NULL;
}

word bcpl_sdl_open_window(word width, word height, word old_flags) {
    const struct sdl_functions *sdl = bcpl_sdl();
    uint32_t flags = (old_flags & OLD_RESIZABLE ? WINDOW_RESIZABLE : 0) |
                     (old_flags & OLD_NO_FRAME ? WINDOW_BORDERLESS : 0) |
                     ((uint32_t)old_flags & OLD_FULLSCREEN ? WINDOW_FULLSCREEN : 0);
    if (flags != window_flags) bcpl_sdl_close_window();
    window_flags = flags;
    // The new surface is likely to get the old one's handle, so the program's copies stay good.
    if (screen) bcpl_sdl_release(SURFACE_HANDLE, screen);
    screen = bcpl_sdl_new_surface(width, height);
    if (screen && window) {
        sdl->SetWindowSize(window, (int)width, (int)height);
    } else if (screen) {
        window =
            sdl->CreateWindow(title, ANY_POSITION, ANY_POSITION, (int)width, (int)height, flags);
    }
    if (!screen || !window) bcpl_sdl_close_window();
    return screen;
}

void bcpl_sdl_set_title(const char *text) {
    title[bcpl_sdl_copy_text(text, title, sizeof title - 1)] = 0;
    if (window) bcpl_sdl()->SetWindowTitle(window, title);
}

word bcpl_sdl_show_cursor(word shown) {
    enum { QUERY = -1 };
    int before = bcpl_sdl()->ShowCursor(QUERY);
    bcpl_sdl()->ShowCursor(shown != 0);
    return before;
}

word bcpl_sdl_present(word surface) {
    struct sdl_surface *drawn = surface_of(surface);
    if (surface != screen) return 0;
    const struct sdl_functions *sdl = bcpl_sdl();
    // A window system shows nothing of a program that does not answer it.
    sdl->PumpEvents();
    struct sdl_surface *shown = sdl->GetWindowSurface(window);
    if (!shown || sdl->UpperBlit(drawn, NULL, shown, NULL) < 0) return -1;
    return sdl->UpdateWindowSurface(window) < 0 ? -1 : 0;
}

void bcpl_sdl_repaint(void) {
    if (window) bcpl_sdl()->UpdateWindowSurface(window);
}

word bcpl_sdl_new_surface(word width, word height) {
    struct sdl_surface *surface = bcpl_sdl()->CreateRGBSurfaceWithFormat(
        0, bcpl_sdl_narrow(width), bcpl_sdl_narrow(height), BITS_PER_PIXEL, XRGB8888);
    return bcpl_sdl_new_handle(SURFACE_HANDLE, surface);
}

word bcpl_sdl_read_picture(const char *path) {
    const struct sdl_functions *sdl = bcpl_sdl();
    struct sdl_stream *file = sdl->RWFromFile(path, "rb");
    struct sdl_surface *picture = file ? sdl->LoadBMP_RW(file, true) : NULL;
    if (!picture) return 0;
    struct sdl_surface *converted = sdl->ConvertSurfaceFormat(picture, XRGB8888, 0);
    sdl->FreeSurface(picture);
    return bcpl_sdl_new_handle(SURFACE_HANDLE, converted);
}

void bcpl_sdl_free_surface(word surface) {
    if (surface && surface != screen) bcpl_sdl_release(SURFACE_HANDLE, surface);
}

void bcpl_sdl_measure(word surface) {
    bcpl_sdl_results[0] = surface_of(surface)->width;
    bcpl_sdl_results[1] = surface_of(surface)->height;
}

// Drops the bits above red, which SDL would store and then compare with a colour key.
static uint32_t pixel_of(word colour) {
    return (uint32_t)colour & 0xFFFFFF;
}

void bcpl_sdl_fill(word surface, word x, word y, word width, word height, word colour) {
    struct sdl_rectangle area = {bcpl_sdl_narrow(x), bcpl_sdl_narrow(y), bcpl_sdl_narrow(width),
                                 bcpl_sdl_narrow(height)};
    bcpl_sdl()->FillRect(surface_of(surface), &area, pixel_of(colour));
}

word bcpl_sdl_copy(word source, word target, word x, word y) {
    // As in SDL, copying a picture that could not be read is a failure rather than a fault.
    if (!source) return -1;
    struct sdl_rectangle place = {.x = bcpl_sdl_narrow(x), .y = bcpl_sdl_narrow(y)};
    return bcpl_sdl()->UpperBlit(surface_of(source), NULL, surface_of(target), &place) < 0 ? -1 : 0;
}

word bcpl_sdl_set_key(word surface, word colour) {
    struct sdl_surface *keyed = surface_of(surface);
    // A key on the window's surface would leave holes in what is shown.
    if (surface == screen) return 0;
    return bcpl_sdl()->SetColorKey(keyed, colour != -1, pixel_of(colour)) < 0 ? -1 : 0;
}
