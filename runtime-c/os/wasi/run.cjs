// Runs a WASI command under Node: node run.cjs PROGRAM [ARGUMENT...]
// The program sees the files and the environment that a native one would. A trap is handed back to
// its runtime, which flushes its streams and reports a fault.

'use strict';

const { readFileSync } = require('node:fs');
const { WASI } = require('node:wasi');

// From enum bcpl_fault.
const STACK_OVERFLOW = 1;
const WILD_ADDRESS = 2;
const ILLEGAL_INSTRUCTION = 6;
// The stack lies at the foot of memory. Its last bytes are left for the report.
const REPORT_STACK = 1 << 16;

const args = process.argv.slice(2);
const wasi = new WASI({
    version: 'preview1',
    args,
    env: { ...process.env, PWD: process.cwd() },
    preopens: { '/': '/' },
    returnOnExit: true,
});

// Called straight from WebAssembly, Node's functions take a fast path that can crash.
const wrap = ([name, call]) => [name, (...values) => call(...values)];
const imports = Object.fromEntries(Object.entries(wasi.wasiImport).map(wrap));
const code = new WebAssembly.Module(readFileSync(args[0]));
const program = new WebAssembly.Instance(code, { wasi_snapshot_preview1: imports }).exports;

function faultOf(error) {
    if (error instanceof RangeError) return STACK_OVERFLOW;
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    if (program.__stack_pointer.value < REPORT_STACK) {
        program.__stack_pointer.value = REPORT_STACK;
        return STACK_OVERFLOW;
    }
    return error.message.includes('memory access') ? WILD_ADDRESS : ILLEGAL_INSTRUCTION;
}

function guarded(entry) {
    try {
        entry();
    } catch (error) {
        const fault = faultOf(error);
        guarded(() => program.bcpl_trap(fault));
    }
}

const _start = () => guarded(program._start);
wasi.start({ exports: { memory: program.memory, _start } });
// The status that the module gave WASI stops at 125.
process.exitCode = program.bcpl_exit_status();
