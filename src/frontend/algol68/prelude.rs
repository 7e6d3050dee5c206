//! Gathers the prelude's text from the embedded files.
//!
//! As in the Report, one text may stand for the declarations of several sizes. The end of a file's
//! name says which. In such a file `{L}` is the size's `LONG`s, `{l}` is its `long`s in a tag, and
//! `{p}` is the same in the name of a library routine.

use super::is_algol68;
use super::tree::Routine;
use crate::base::source::{FileIndex, Origin, Sources};
use std::ops::RangeInclusive;
use std::path::Path;

/// The ends of files' names, each with the numbers of LONGs that such a file stands for.
const SIZES: [(&str, RangeInclusive<usize>); 3] =
    [("-all-sizes.a68", 0..=2), ("-two-sizes.a68", 0..=1), ("-long-sizes.a68", 1..=2)];

/// The routines through which formatless transput passes each character or line.
const CHARACTER_PATHS: [&str; 23] = [
    "preludebookof",
    "preludehasrows",
    "preludehastext",
    "preludeismark",
    "preludeisamong",
    "preludereadmood",
    "preludewritemood",
    "preludegetbegin",
    "preludegetend",
    "preludeputbegin",
    "preludeputend",
    "preludepeek",
    "preludepass",
    "preludenexttoread",
    "preludetake",
    "preludeisabandoned",
    "preludehasvalue",
    "preludegetchar",
    "preludegetstring",
    "preludewritechar",
    "preludewritetext",
    "preludeputchar",
    "preludeputstring",
];

/// Whether programs cannot see a tag or a selector, if the prelude declares it.
pub fn is_private(tag: &str) -> bool {
    tag.starts_with("prelude")
}

/// Whether a routine is a part of transput that is not worth the time that LLVM would take over it.
/// Transput is large, and a program that uses it at all links much of it.
pub fn is_light(sources: &Sources, routine: &Routine) -> bool {
    sources.is_built_in(routine.span)
        && sources.file_of(routine.span).name().contains("transput")
        && !CHARACTER_PATHS.contains(&&*routine.name)
}

/// Whether a routine is either form of `associate`, which keeps its second argument in its first.
pub fn is_associate(sources: &Sources, routine: &Routine) -> bool {
    matches!(&*routine.name, "associate" | "preludeassociatevariant")
        && sources.is_built_in(routine.span)
}

/// Adds the prelude's files to `sources`. Together they make one range.
pub fn load(built_in: &[(&str, &str)], sources: &mut Sources) -> Vec<FileIndex> {
    let mut files = Vec::new();
    for (name, text) in built_in.iter().filter(|file| is_algol68(Path::new(file.0))) {
        let sizes = SIZES.iter().find(|(suffix, _)| name.ends_with(suffix));
        for size in sizes.map_or(0..=0, |(_, sizes)| sizes.clone()) {
            let text = text
                .replace("{L}", &"LONG ".repeat(size))
                .replace("{l}", &"long ".repeat(size))
                .replace("{p}", &"long.".repeat(size));
            files.push(sources.add(name.into(), Origin::BuiltIn, text.as_bytes()));
        }
    }
    files
}

#[cfg(test)]
mod tests {
    use crate::base::input::Input;
    use crate::driver::Settings;
    use crate::frontend::algol68::{Goal, analyse};
    use crate::target::Target;

    /// A program checks only the declarations that it uses, so errors in the others could hide.
    #[test]
    fn the_whole_prelude_is_correct_at_both_widths() {
        for bits in [32, 64] {
            let cell = Target::host().cell(Some(bits)).unwrap();
            let options = Settings::new(Target::host(), cell).algol68_options();
            let input = Input { path: "empty.a68".into(), bytes: b"SKIP".to_vec() };
            assert_eq!(analyse(&input, &options, Goal::WholePrelude).diagnostics, []);
        }
    }

    /// A name that went stale would only make transput slow, which no other test would notice.
    #[test]
    fn the_prelude_declares_each_character_path() {
        let cell = Target::host().cell(None).unwrap();
        let options = Settings::new(Target::host(), cell).algol68_options();
        let text: String = options.built_in.iter().map(|file| file.1.replace(' ', "")).collect();
        for name in super::CHARACTER_PATHS {
            assert!(text.contains(&format!("{name}=(")), "{name}");
        }
    }
}
