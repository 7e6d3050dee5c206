//! The built-in targets, read from the same files as the compiler reads them.

#[path = "../../src/target/description.rs"]
pub mod description;

use std::sync::LazyLock;

pub use description::{Capability, System};
use description::{Catalogue, PlatformFile, Processor};

static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| Catalogue::read(read).unwrap());

/// A value for `--target`, with its description.
#[derive(Clone, Copy)]
pub struct Target {
    pub name: &'static str,
    pub cell_bits: u32,
    pub platform: &'static PlatformFile,
}

impl Target {
    pub fn is_board(&self) -> bool {
        self.platform.family().is_some()
    }
}

/// Every built-in target but the host, and the boards that have no emulator.
pub fn all() -> &'static [Target] {
    static ALL: LazyLock<Vec<Target>> = LazyLock::new(|| {
        let target = |name, (platform, processor): (_, &Processor)| Target {
            name,
            cell_bits: processor.triple.pointer_bits,
            platform,
        };
        let hosted = CATALOGUE.processors().filter(|(platform, _)| platform.family().is_none());
        let hosted = hosted.map(|entry| target(&entry.1.name, entry));
        let boards = CATALOGUE
            .boards
            .iter()
            .filter(|name| has_emulator(name))
            .map(|name| target(name, processor_of(name)));
        hosted.chain(boards).collect()
    });
    &ALL
}

/// The names of the targets that pass a test.
pub fn names(is_wanted: impl Fn(&Target) -> bool) -> Vec<&'static str> {
    all().iter().filter(|target| is_wanted(target)).map(|target| target.name).collect()
}

/// The values that a board file's `cpu` can have.
pub fn microcontrollers() -> impl Iterator<Item = (&'static PlatformFile, &'static Processor)> {
    CATALOGUE.processors().filter(|(platform, _)| platform.family().is_some())
}

/// The processor that a built-in board names or inherits.
fn processor_of(board: &str) -> (&'static PlatformFile, &'static Processor) {
    let cpu = setting(board, "cpu").unwrap();
    microcontrollers().find(|(_, processor)| cpu.as_str() == Some(&processor.name)).unwrap()
}

fn has_emulator(board: &str) -> bool {
    setting(board, "emulator").is_some_and(|words| !words.as_array().unwrap().is_empty())
}

/// The value of a key in a built-in board's file, or in its parent's.
fn setting(board: &str, key: &str) -> Option<toml::Value> {
    let file: toml::Table = read(&format!("boards/{board}.toml")).unwrap().parse().unwrap();
    file.get(key).cloned().or_else(|| setting(file.get("inherits")?.as_str()?, key))
}

fn read(path: &str) -> Result<String, String> {
    let path = format!("{}/lib/{path}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))
}
