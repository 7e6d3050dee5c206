//! BCPL files that are not open and that no project names, but that lie beside one that is.
//!
//! They may GET an open file, or be other sections of its program. Their text is only skimmed
//! here, to choose the few that are worth reading properly.

use super::text::is_name_character;
use super::workspace::Workspace;
use crate::base::source::decode;
use crate::frontend::bcpl::editing::{SOURCE_EXTENSIONS, is_named_as_header, is_named_as_source};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// How many files that seem to GET a file are checked, at each step outwards.
const MOST_TRIES: usize = 8;
const MOST_STEPS: usize = 8;

pub(super) struct Neighbour {
    path: PathBuf,
    /// The stem of each name that follows a GET, in lower case.
    gets: Vec<String>,
}

/// Which appearances of a name are of interest.
#[derive(Clone, Copy)]
pub(super) enum Sought {
    Any,
    Procedure,
}

impl Sought {
    fn is_in(self, text: &str, name: &str) -> bool {
        // A dot may be part of a name, but may also be half of `..`.
        let continues = |character| character != '.' && is_name_character(character);
        text.match_indices(name).any(|(index, _)| {
            let (before, after) = (&text[..index], &text[index + name.len()..]);
            let is_word = !before.ends_with(continues) && !after.starts_with(continues);
            let defines = || ["let", "and", "flt"].iter().any(|it| before.trim_end().ends_with(it));
            match self {
                Self::Any => is_word,
                Self::Procedure => {
                    is_word && defines() && !after.trim_start().starts_with(['=', ','])
                }
            }
        })
    }
}

impl Workspace {
    /// Follows GETs backwards from a file, through its own folder and the one above, to a file that
    /// is compiled. That is the file itself if nothing GETs it.
    pub(super) fn outermost(&mut self, path: &Path) -> PathBuf {
        let chain = std::iter::successors(Some(path.to_owned()), |path| self.includer(path));
        chain.take(MOST_STEPS).last().unwrap_or_else(|| path.to_owned())
    }

    fn includer(&mut self, path: &Path) -> Option<PathBuf> {
        let stem = stem_of(&path.file_name()?.to_str()?.to_ascii_lowercase()).to_owned();
        let folders: Vec<_> =
            path.ancestors().skip(1).take(2).map(|folder| self.neighbours(folder)).collect();
        let likely = folders.iter().flat_map(|it| it.iter()).filter(|it| it.gets.contains(&stem));
        let mut includes = |one: &Path, other: &Path| self.check(one).has_read(other);
        let mut tries = likely.take(MOST_TRIES).map(|it| &it.path);
        tries.find(|it| includes(it, path) && !includes(path, it)).cloned()
    }

    /// The files to compile in order to see every file in these folders that seems to hold `name`.
    pub(super) fn roots_nearby(
        &mut self,
        name: &str,
        sought: Sought,
        folders: &[&Path],
    ) -> Vec<PathBuf> {
        let (name, mut roots) = (name.to_ascii_lowercase(), BTreeSet::new());
        for folder in BTreeSet::from_iter(folders) {
            for Neighbour { path, .. } in self.neighbours(folder).iter() {
                if sought.is_in(&self.text_in_lower_case(path), &name) {
                    roots.insert(self.outermost(path));
                }
            }
        }
        roots.into_iter().collect()
    }

    fn neighbours(&mut self, folder: &Path) -> Rc<[Neighbour]> {
        if let Some(known) = self.folders.get(folder) {
            return Rc::clone(known);
        }
        let mut paths = self.files_in(folder);
        paths.retain(|path| is_named_as_source(path) || is_named_as_header(path));
        paths.sort();
        self.watch(&paths);
        self.watch(&[folder.to_owned()]);
        let skim = |path: PathBuf| Neighbour { gets: gets(&self.text_in_lower_case(&path)), path };
        let found: Rc<[_]> = paths.into_iter().map(skim).collect();
        self.folders.insert(folder.to_owned(), Rc::clone(&found));
        found
    }

    fn text_in_lower_case(&self, path: &Path) -> String {
        let mut text = self.read(path).map(|input| decode(&input.bytes).0).unwrap_or_default();
        text.make_ascii_lowercase();
        text
    }
}

fn gets(text: &str) -> Vec<String> {
    let quoted = text.split("get").skip(1).filter_map(|after| {
        Some(after.trim_start().strip_prefix(['"', '\''])?.split_once(['"', '\''])?.0)
    });
    quoted.map(|name| stem_of(name).to_owned()).collect()
}

/// The part of a file's name that every way of naming it in a GET has in common.
fn stem_of(name: &str) -> &str {
    let mut parts = name.rsplit(['/', ':', '.']);
    parts.find(|part| *part != "h" && !SOURCE_EXTENSIONS.contains(part)).unwrap_or(name)
}
