//! Fuzzes the one of `guided::READERS` that `BCPL_READER` names, or else lists them.

#![no_main]

use bcpl::guided::{READERS, Reader};
use std::path::Path;
use std::sync::LazyLock;

static READER: LazyLock<&Reader> = LazyLock::new(|| {
    let Ok(name) = std::env::var("BCPL_READER") else {
        READERS.iter().for_each(|reader| println!("{}", reader.name));
        std::process::exit(0)
    };
    READERS.iter().find(|reader| reader.name == name).expect("BCPL_READER names a reader")
});

fn seed_corpus() {
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(READER.name);
    std::fs::create_dir_all(&corpus).expect("a folder for the corpus");
    for (number, sample) in (READER.samples)().into_iter().enumerate() {
        std::fs::write(corpus.join(format!("sample-{number}")), sample).expect("a sample's file");
    }
}

libfuzzer_sys::fuzz_target!(init: seed_corpus(), |bytes: &[u8]| {
    READER.accepts(bytes);
});
