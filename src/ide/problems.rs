//! The compiler's diagnostics, placed as an editor needs them, with the edits that they suggest.

use super::analysis::Location;
use super::text::{Edit, Point, Range, width};
use super::workspace::Workspace;
use crate::base::diagnostic::{Diagnostic, Place};
use crate::base::source::decode;
use crate::frontend::bcpl::{BUILT_IN_FILES, editing};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub range: Range,
    pub code: &'static str,
    pub is_error: bool,
    /// With any advice on a line of its own.
    pub message: String,
    pub related: Vec<(Location, String)>,
    pub fix: Option<Fix>,
}

/// An edit, in the problem's own file, that does what its advice says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edit: Edit,
}

impl Workspace {
    /// The problems of every root and project, by the files that they are in.
    pub fn problems(&mut self) -> BTreeMap<PathBuf, Vec<Problem>> {
        let mut found = Vec::new();
        for setup in self.setups() {
            found.extend(setup.problem.clone().zip(setup.depends_on.last().cloned()));
        }
        for root in self.roots() {
            // A header that nothing open includes lacks the names that its includer would give it.
            let is_header = root.extension().is_some_and(|it| it.eq_ignore_ascii_case("h"));
            let checked = self.check(&root);
            let wanted =
                checked.diagnostics.iter().filter(|it| !is_header || editing::is_about_syntax(it));
            found.extend(wanted.map(|diagnostic| (diagnostic.clone(), root.clone())));
        }
        let mut placer = Placer { workspace: self, texts: BTreeMap::new() };
        let mut problems = BTreeMap::<_, Vec<_>>::new();
        for (diagnostic, root) in found {
            let (path, problem) = placer.problem(&diagnostic, &root);
            let listed = problems.entry(path).or_default();
            if !listed.contains(&problem) {
                listed.push(problem);
            }
        }
        problems
    }
}

/// Converts the compiler's places, whose columns count characters.
struct Placer<'a> {
    workspace: &'a Workspace,
    /// The one path and the text of each file, by its name in diagnostics.
    texts: BTreeMap<String, (PathBuf, String)>,
}

impl Placer<'_> {
    /// Gives the file too. A diagnostic with no place in the user's files is put at the top of `root`.
    fn problem(&mut self, diagnostic: &Diagnostic, root: &Path) -> (PathBuf, Problem) {
        let primary = diagnostic.primary.as_ref().map(|label| self.locate(&label.place));
        let (Location { path, range }, marked) = primary
            .filter(|(location, _)| !location.path.starts_with(&self.workspace.built_in_folder))
            .unwrap_or_else(|| {
                (Location { path: root.to_owned(), range: Range::default() }, String::new())
            });
        let related =
            diagnostic.related.iter().map(|it| (self.locate(&it.place).0, it.text.clone()));
        let related = related.collect();
        let advice = diagnostic.help.as_deref();
        let is_script = self.workspace.document(&path).is_some_and(|text| text.starts_with("#!"));
        let top = Point { line: is_script.into(), column: 0 };
        let problem = Problem {
            range,
            code: diagnostic.code.name,
            is_error: diagnostic.is_error(),
            message: [Some(&*diagnostic.message), advice]
                .into_iter()
                .flatten()
                .collect::<Vec<_>>()
                .join("\n"),
            related,
            fix: advice.and_then(|advice| fix(advice, range, &marked, top)),
        };
        (path, problem)
    }

    /// Where a place is, and the text that it marks.
    fn locate(&mut self, place: &Place) -> (Location, String) {
        let (workspace, name) = (self.workspace, &place.position.path);
        let (path, text) = self.texts.entry(name.clone()).or_insert_with(|| {
            if let Some((_, text)) = BUILT_IN_FILES.iter().find(|file| file.0 == name) {
                return (workspace.built_in_folder.join(name), (*text).to_owned());
            }
            let path = workspace.canonical(Path::new(name));
            let text = workspace.read(&path).map(|input| decode(&input.bytes).0);
            (path, text.unwrap_or_default())
        });
        let convert = |(line, column): (u32, u32)| {
            let line = line.saturating_sub(1);
            let start = Point { line, column: 0 }.index_in(text);
            let before = text[start..].chars().take(column.saturating_sub(1) as usize);
            let end = start + before.map(char::len_utf8).sum::<usize>();
            (Point { line, column: width(&text[start..end]) }, end)
        };
        let ((start, from), (end, to)) =
            (convert((place.position.line, place.position.column)), convert(place.end));
        let marked = text.get(from..to).unwrap_or_default().to_owned();
        (Location { path: path.clone(), range: Range { start, end } }, marked)
    }
}

/// The edit that a diagnostic's advice spells out, if it does. `marked` is the text in `range`, and
/// `top` is the first place in the file at which code can go.
fn fix(advice: &str, range: Range, marked: &str, top: Point) -> Option<Fix> {
    let quoted = advice.split('`').nth(1).unwrap_or_default();
    let text = match advice {
        _ if marked.is_empty() => return None,
        "delete it" => "",
        "replace it with an ordinary space" => " ",
        "to assign, write `:=`" if marked == "=" => quoted,
        "to compare, write `=`" if marked == ":=" => quoted,
        _ if advice.starts_with("replace it with `") => quoted,
        _ if advice.starts_with("to call it, write `") => quoted,
        _ if advice.starts_with("did you mean") && marked.starts_with(char::is_alphabetic) => {
            quoted
        }
        _ if advice.ends_with("need a GET of `libhdr`") => {
            let edit =
                Edit { range: Range { start: top, end: top }, text: "GET \"libhdr\"\n".to_owned() };
            return Some(Fix { title: "Add `GET \"libhdr\"`".to_owned(), edit });
        }
        _ => return None,
    };
    let title = match text {
        "" => "Delete it".to_owned(),
        " " => "Change it to a space".to_owned(),
        _ => format!("Change it to `{text}`"),
    };
    Some(Fix { title, edit: Edit { range, text: text.to_owned() } })
}
