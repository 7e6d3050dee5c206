// Joysticks. Looking for them is slow, so it waits until a program asks.

#include "sdl2.h"

static const struct sdl_functions *with_joysticks(void) {
    const struct sdl_functions *sdl = bcpl_sdl();
    if (!sdl->WasInit(SDL_INIT_JOYSTICK)) sdl->InitSubSystem(SDL_INIT_JOYSTICK);
    return sdl;
}

word bcpl_sdl_count_joysticks(void) {
    return with_joysticks()->NumJoysticks();
}

word bcpl_sdl_joystick_name(word index, char *buffer, word size) {
    const char *name = with_joysticks()->JoystickNameForIndex(bcpl_sdl_narrow(index));
    return bcpl_sdl_copy_text(name, buffer, size);
}

word bcpl_sdl_joystick_events(word state) {
    return with_joysticks()->JoystickEventState(bcpl_sdl_narrow(state));
}

word bcpl_sdl_open_joystick(word index) {
    struct sdl_joystick *joystick = with_joysticks()->JoystickOpen(bcpl_sdl_narrow(index));
    return bcpl_sdl_new_handle(JOYSTICK_HANDLE, joystick);
}

void bcpl_sdl_close_joystick(word joystick) {
    if (joystick) bcpl_sdl_release(JOYSTICK_HANDLE, joystick);
}

word bcpl_sdl_count_controls(word handle, word control) {
    if (!handle) return 0;
    struct sdl_joystick *joystick = bcpl_sdl_object(JOYSTICK_HANDLE, handle);
    switch (control) {
    case BCPL_SDL_AXIS: return bcpl_sdl()->JoystickNumAxes(joystick);
    case BCPL_SDL_BUTTON: return bcpl_sdl()->JoystickNumButtons(joystick);
    case BCPL_SDL_BALL: return bcpl_sdl()->JoystickNumBalls(joystick);
    default: return bcpl_sdl()->JoystickNumHats(joystick);
    }
}

word bcpl_sdl_read_control(word handle, word control, word index) {
    if (index < 0 || index >= bcpl_sdl_count_controls(handle, control)) return 0;
    struct sdl_joystick *joystick = bcpl_sdl_object(JOYSTICK_HANDLE, handle);
    switch (control) {
    case BCPL_SDL_AXIS: return bcpl_sdl()->JoystickGetAxis(joystick, (int)index);
    case BCPL_SDL_BUTTON: return bcpl_sdl()->JoystickGetButton(joystick, (int)index);
    default: return bcpl_sdl()->JoystickGetHat(joystick, (int)index);
    }
}
