//! Reads the cases in `tests/cases`, whose format is in the README there.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Directives whose value is the rest of the line.
const TEXT_DIRECTIVES: [&str; 2] = ["spec", "stderr"];
/// Directives whose value is a list of words, quoted as for a shell.
const WORD_DIRECTIVES: [&str; 8] =
    ["flags", "with", "args", "exit", "cells", "needs", "error", "warning"];

pub struct Case {
    pub source: PathBuf,
    /// The path below the cases' root, without its extension.
    pub name: String,
    pub uses_coroutines: bool,
    directives: BTreeMap<String, Vec<String>>,
}

impl Case {
    /// Every case below `root`, in order of name.
    pub fn find_all(root: &Path) -> Vec<Self> {
        let mut sources = Vec::new();
        collect_sources(root, &mut sources);
        sources.sort();
        sources.into_iter().map(|source| Self::read(root, source)).collect()
    }

    fn read(root: &Path, source: PathBuf) -> Self {
        let bytes = std::fs::read(&source).expect("a readable case");
        let text = String::from_utf8_lossy(&bytes);
        let mut directives = BTreeMap::<String, Vec<String>>::new();
        for comment in text.lines().map_while(comment_on) {
            let Some((key, value)) = comment.trim().split_once(':') else { continue };
            let values = if TEXT_DIRECTIVES.contains(&key) {
                vec![value.trim().to_owned()]
            } else if WORD_DIRECTIVES.contains(&key) {
                shlex::split(value).unwrap_or_else(|| panic!("{}: bad quoting", source.display()))
            } else {
                continue;
            };
            directives.entry(key.to_owned()).or_default().extend(values);
        }
        let name = source.strip_prefix(root).expect("a case below the root").with_extension("");
        let folded = text.to_lowercase();
        let uses_coroutines =
            ["createco", "initco", "sema "].iter().any(|word| folded.contains(word));
        Self { name: name.display().to_string(), source, uses_coroutines, directives }
    }

    pub fn folder(&self) -> &str {
        self.name.split('/').next().unwrap_or_default()
    }

    pub fn directive(&self, key: &str) -> &[String] {
        self.directives.get(key).map_or(&[], Vec::as_slice)
    }

    pub fn holds_at(&self, cell_bits: u32) -> bool {
        match self.directive("cells") {
            [] => [16, 32, 64].contains(&cell_bits),
            widths => widths.contains(&cell_bits.to_string()),
        }
    }

    pub fn exit_status(&self) -> i32 {
        self.directive("exit").first().map_or(0, |status| status.parse().expect("an exit status"))
    }

    /// The program's own file, then its other sections.
    pub fn sources(&self) -> impl Iterator<Item = PathBuf> {
        let others = self.directive("with").iter().map(|name| self.source.with_file_name(name));
        std::iter::once(self.source.clone()).chain(others)
    }

    /// The file beside the program with this extension; empty if there is none.
    pub fn sibling(&self, extension: &str) -> Vec<u8> {
        std::fs::read(self.source.with_extension(extension)).unwrap_or_default()
    }
}

/// The text of the comment that fills a line, in BCPL or in Algol 68.
fn comment_on(line: &str) -> Option<&str> {
    line.strip_prefix("//").or_else(|| line.strip_prefix('#')?.strip_suffix('#'))
}

fn collect_sources(folder: &Path, sources: &mut Vec<PathBuf>) {
    for entry in std::fs::read_dir(folder).expect("a folder of cases") {
        let path = entry.expect("a folder entry").path();
        if path.is_dir() && !path.ends_with("parts") {
            collect_sources(&path, sources);
        } else if path.extension().is_some_and(|extension| extension == "b" || extension == "a68") {
            sources.push(path);
        }
    }
}
