#![no_main]

use std::path::Path;

/// Seeds the corpus with the bodies of the objects that the tests keep.
fn write_samples() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = here.join("../cli/version-1").read_dir().expect("the stored objects").flatten();
    let bodies = files.flat_map(|file| bcpl::guided::bodies(&std::fs::read(file.path()).unwrap()));
    for (number, body) in bodies.enumerate() {
        std::fs::write(here.join(format!("corpus/section_object/{number}")), body).unwrap();
    }
}

libfuzzer_sys::fuzz_target!(init: write_samples(), |bytes: &[u8]| {
    bcpl::guided::section_object(bytes);
});
