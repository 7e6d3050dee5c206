// The console on any UART that can be polled, as the board file describes it.

#include "board/board.h"

static bool has_received;
static uint8_t received;

// Sends a byte, and waits until it has gone. Waiting afterwards suits UARTs that signal only a
// finished byte, and leaves nothing unsent at an exit. Interrupts are masked, because a handler
// that wrote meanwhile would consume the signal.
void bcpl_console_put(word byte) {
    const struct port *port = &bcpl_board_transmit;
    word masked = bcpl_interrupts_mask(true);
    bcpl_write_register(port->data, (uint8_t)byte, port->bytes);
    while (port->status &&
           (bcpl_read_register(port->status, port->bytes) & port->mask) != port->ready) {}
    if (port->clear) bcpl_write_register(port->status, 0, port->bytes);
    bcpl_interrupts_mask(masked);
}

// Takes a byte from the UART into `received`, if one has arrived and none is waiting there. Gives
// whether one is waiting. Where the status is part of the data register, reading it takes the byte.
static bool receive(void) {
    const struct port *port = &bcpl_board_receive;
    if (has_received) return true;
    uintptr_t status = port->status ? bcpl_read_register(port->status, port->bytes) : 0;
    if ((status & port->mask) != port->ready) return false;
    if (port->clear) bcpl_write_register(port->status, 0, port->bytes);
    bool is_shared = port->status == port->data;
    received = (uint8_t)(is_shared ? status : bcpl_read_register(port->data, port->bytes));
    return has_received = true;
}

word bcpl_console_get(void) {
    if (!bcpl_board_receive.data) return -1;
    while (!receive()) {}
    // The byte that ends the input stays, so that every later read finds it too.
    if (received == bcpl_board_end_of_input) return -1;
    has_received = false;
    return received;
}

word bcpl_input_ready(void) {
    return !bcpl_board_receive.status || receive();
}
