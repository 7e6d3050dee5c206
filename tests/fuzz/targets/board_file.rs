#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| _ = bcpl::guided::board_file(bytes));
