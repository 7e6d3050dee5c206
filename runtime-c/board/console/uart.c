// The console on any UART that can be polled, as the board file describes it.

#include "board/board.h"

static bool input_ended;

__attribute__((always_inline)) static inline bool is_ready(const struct port *port) {
    if (!port->status) return true;
    return (bcpl_read_register(port->status, port->bytes) & port->mask) == port->ready;
}

static void wait_until_ready(const struct port *port) {
    while (!is_ready(port)) {}
    if (port->clear) bcpl_write_register(port->status, 0, port->bytes);
}

// Sends a byte, and waits until it has gone. Waiting afterwards suits UARTs that signal only a
// finished byte, and leaves nothing unsent at an exit. Interrupts are masked, because a handler
// that wrote meanwhile would consume the signal.
void bcpl_console_put(word byte) {
    const struct port *port = &bcpl_board_transmit;
    word masked = bcpl_interrupts_mask(true);
    bcpl_write_register(port->data, (uint8_t)byte, port->bytes);
    wait_until_ready(port);
    bcpl_interrupts_mask(masked);
}

word bcpl_console_get(void) {
    const struct port *port = &bcpl_board_receive;
    if (input_ended || !port->data) return -1;
    wait_until_ready(port);
    word byte = (uint8_t)bcpl_read_register(port->data, port->bytes);
    input_ended = byte == bcpl_board_end_of_input;
    return input_ended ? -1 : byte;
}

word bcpl_input_ready(void) {
    return input_ended || is_ready(&bcpl_board_receive);
}
