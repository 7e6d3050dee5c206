// The board's LED.

#include "board.h"

void bcpl_led(word is_lit) {
    bcpl_run_steps(is_lit ? bcpl_board_led_on : bcpl_board_led_off);
}
