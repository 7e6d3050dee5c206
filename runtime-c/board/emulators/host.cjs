// What the runners of the emulators that are libraries share: their arguments and their streams.
//
//   node RUNNER LIBRARY IMAGE RAM_END [--trace]
//
// LIBRARY is the emulator's folder, and IMAGE holds the bytes of flash. --trace lists each change
// of an output pin, and each interrupt, on standard error.

'use strict';

const { readFileSync } = require('node:fs');

const STEPS_IN_A_BATCH = 100_000;
const IDLE_MILLISECONDS = 10;
const BAD_USAGE = 2;
// As a shell reports death by SIGPIPE.
const CLOSED_PIPE = 141;

const [folder, imagePath, ramEnd, ...options] = process.argv.slice(2);
for (const option of options.filter((option) => option !== '--trace')) {
    process.stderr.write(`bcpl: the emulator has no option ${option}; its only one is --trace\n`);
    process.exit(BAD_USAGE);
}

// Bytes for the UART, and from it.
const input = [];
const output = [];
let status;

process.stdin.on('data', (bytes) => bytes.forEach((byte) => input.push(byte)));
process.stdout.on('error', () => process.exit(CLOSED_PIPE));

function trace(microseconds, event) {
    if (options.length > 0) process.stderr.write(`${Math.round(microseconds)} us: ${event}\n`);
}

function tracePin(microseconds, name, isHigh) {
    trace(microseconds, `pin ${name} ${Number(isHigh)}`);
}

// Ends the run with this status. Gives false, for a step to return.
function finish(exitStatus) {
    status = exitStatus;
    return false;
}

// Calls `step` until the run ends. It gives false when the chip is waiting for input. Between
// batches, Node moves the input and the output.
function runInBatches(step) {
    let steps = 0;
    while (steps < STEPS_IN_A_BATCH && step()) steps++;
    process.stdout.write(Buffer.from(output.splice(0)), () => {
        if (status !== undefined) process.exit(status);
        if (steps === STEPS_IN_A_BATCH) setImmediate(runInBatches, step);
        else setTimeout(runInBatches, IDLE_MILLISECONDS, step);
    });
}

module.exports = {
    library: require(folder),
    image: readFileSync(imagePath),
    ramEnd: Number(ramEnd),
    // A real chip's RAM holds anything at power-on, so the runners fill it with this.
    UNSET_BYTE: 0xa5,
    // The operation with which a program asks to exit.
    SEMIHOSTING_EXIT: 0x20,
    input,
    output,
    trace,
    tracePin,
    finish,
    runInBatches,
};
