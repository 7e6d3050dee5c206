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

/// Every built-in target but the host.
pub fn all() -> &'static [Target] {
    static ALL: LazyLock<Vec<Target>> = LazyLock::new(|| {
        let target = |name, (platform, processor): (_, &Processor)| Target {
            name,
            cell_bits: processor.triple.pointer_bits,
            platform,
        };
        let hosted = CATALOGUE.processors().filter(|(platform, _)| platform.family().is_none());
        let hosted = hosted.map(|entry| target(&entry.1.name, entry));
        let boards = CATALOGUE.boards.iter().map(|name| target(name, processor_of(name)));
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
    let file: toml::Table = read(&format!("boards/{board}.toml")).unwrap().parse().unwrap();
    let Some(cpu) = file.get("cpu").and_then(toml::Value::as_str) else {
        return processor_of(file["inherits"].as_str().unwrap());
    };
    microcontrollers().find(|(_, processor)| processor.name == cpu).unwrap()
}

fn read(path: &str) -> Result<String, String> {
    let path = format!("{}/lib/{path}", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(&path).map_err(|error| format!("{path}: {error}"))
}
