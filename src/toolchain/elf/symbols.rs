//! What the objects of a link define and use, which decides what an image must carry.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use object::read::archive::ArchiveFile;
use object::{Object, ObjectSection, ObjectSymbol, SectionKind};

use crate::toolchain::LinkJob;

/// One object, or one member of an archive.
#[derive(Default)]
pub struct Symbols {
    /// The file, as the user would name it.
    pub name: String,
    pub defined: BTreeSet<String>,
    /// Those of `defined` that give way to another definition.
    pub weak: BTreeSet<String>,
    pub undefined: BTreeSet<String>,
    /// The names of the sections that take memory.
    pub sections: BTreeSet<String>,
    /// The contents of `.ARM.attributes`; empty if there is no such section.
    pub arm_attributes: Vec<u8>,
    /// Whether it lists C functions to call before the program starts.
    pub has_constructors: bool,
    pub is_from_gcc: bool,
    /// Whether it is linked only if something needs it.
    pub is_in_archive: bool,
}

/// The objects of one link. A file that cannot be read is left for the linker to complain of.
#[derive(Default)]
pub struct Objects {
    pub program: Symbols,
    /// The user's C objects, and the members of their archives.
    pub inputs: Vec<Symbols>,
}

impl Objects {
    pub fn of(job: &LinkJob) -> Self {
        let library = |name: &String| {
            let mut paths = job.library_dirs.iter().map(|dir| dir.join(format!("lib{name}.a")));
            paths.find(|path| path.exists())
        };
        let libraries = job.libraries.iter().filter_map(library);
        let paths: Vec<PathBuf> = job.inputs.iter().cloned().chain(libraries).collect();
        let mut program = Symbols::default();
        for part in job.program.iter().filter_map(|object| Symbols::of(object, String::new())) {
            program.defined.extend(part.defined);
            program.undefined.extend(part.undefined);
            program.arm_attributes = part.arm_attributes;
        }
        Self { program, inputs: paths.iter().flat_map(|path| read_input(path)).collect() }
    }

    /// Whether the program or any input refers to the symbol.
    pub fn uses(&self, symbol: &str) -> bool {
        self.inputs.iter().chain([&self.program]).any(|object| object.undefined.contains(symbol))
    }

    pub fn has_constructors(&self) -> bool {
        self.inputs.iter().any(|input| input.has_constructors)
    }
}

/// Reads an object, or each member of an archive.
fn read_input(path: &Path) -> Vec<Symbols> {
    let bytes = std::fs::read(path).unwrap_or_default();
    let Ok(archive) = ArchiveFile::parse(&*bytes) else {
        return Symbols::of(&bytes, path.display().to_string()).into_iter().collect();
    };
    let members = archive.members().map_while(Result::ok).filter_map(|member| {
        let name = format!("{}({})", path.display(), String::from_utf8_lossy(member.name()));
        Some(Symbols { is_in_archive: true, ..Symbols::of(member.data(&*bytes).ok()?, name)? })
    });
    members.collect()
}

impl Symbols {
    fn of(bytes: &[u8], name: String) -> Option<Self> {
        let file = object::File::parse(bytes).ok()?;
        let mut found = Self { name, ..Self::default() };
        for symbol in file.symbols().filter(|symbol| symbol.is_global()) {
            let name = symbol.name().ok()?.to_owned();
            if symbol.is_undefined() {
                found.undefined.insert(name);
            } else {
                found.weak.extend(symbol.is_weak().then(|| name.clone()));
                found.defined.insert(name);
            }
        }
        for section in file.sections() {
            let name = section.name().ok()?;
            if name.starts_with(".init_array") || name.starts_with(".ctors") {
                found.has_constructors = true;
            } else if takes_memory(section.kind()) {
                found.sections.insert(name.to_owned());
            } else if name == ".ARM.attributes" {
                found.arm_attributes = section.data().ok()?.to_vec();
            } else if name == ".comment" {
                found.is_from_gcc = memchr::memmem::find(section.data().ok()?, b"GCC: ").is_some();
            }
        }
        Some(found)
    }
}

/// Whether a section of this kind holds code, constants or variables.
pub fn takes_memory(kind: SectionKind) -> bool {
    use SectionKind::{Data, ReadOnlyData, ReadOnlyString, Text, UninitializedData};
    matches!(kind, Text | Data | ReadOnlyData | ReadOnlyString | UninitializedData)
}
