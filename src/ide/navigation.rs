//! From a name to its definition and its uses, in every file that is known.

use super::analysis::{Access, Analysis, Class, Location, Mention, SymbolKind};
use super::text::{Point, Range};
use super::workspace::Workspace;
use crate::base::source::Span;
use std::path::Path;
use std::rc::Rc;

/// A symbol, with the analysis that it belongs to.
#[derive(Clone)]
pub(super) struct Found {
    pub analysis: Rc<Analysis>,
    pub symbol: usize,
}

impl Found {
    pub fn symbol(&self) -> &super::analysis::Symbol {
        &self.analysis.symbols[self.symbol]
    }

    pub fn mentions(&self) -> impl Iterator<Item = &Mention> {
        self.analysis.mentions.iter().filter(|mention| mention.symbol == Some(self.symbol))
    }

    fn location(&self) -> Location {
        self.analysis.location(self.symbol().span)
    }
}

impl Workspace {
    /// The symbol that is named at a place, and the span of the name there.
    pub(super) fn symbol_at(&mut self, path: &Path, point: Point) -> Option<(Found, Span)> {
        let analysis = self.analysis_of(path)?;
        let mention = analysis.mention_at(point.offset_in(analysis.file(path)?))?;
        Some((Found { symbol: mention.symbol?, analysis }, mention.span))
    }

    /// All the symbols that stand for the same thing as `found`, itself included. A header declares
    /// its names afresh for each section that GETs it, and sections meet in the global vector.
    pub(super) fn aliases(&mut self, found: &Found) -> Vec<Found> {
        if matches!(found.symbol().kind, SymbolKind::Local | SymbolKind::Parameter)
            && found.analysis.path_of(found.symbol().span) == found.analysis.paths[0]
        {
            return vec![found.clone()];
        }
        let (setups, own_root) = (self.setups(), &found.analysis.paths[0]);
        let mut aliases = Vec::new();
        for root in self.roots() {
            let is_one_program = root == *own_root
                || setups
                    .iter()
                    .any(|it| it.program.contains(&root) && it.program.contains(own_root));
            let Some(analysis) = self.analyse(&root) else { continue };
            let all = (0..analysis.symbols.len())
                .map(|symbol| Found { analysis: Rc::clone(&analysis), symbol });
            aliases.extend(all.filter(|other| is_same_thing(found, other, is_one_program)));
        }
        aliases
    }

    /// The procedures and labels that give a symbol its value. Any other symbol defines itself.
    pub(super) fn definers(&mut self, found: &Found) -> Vec<Found> {
        let mut definers = vec![found.clone()];
        if found.symbol().defines.is_none() {
            definers = self.aliases(found);
            definers.retain(|it| it.symbol().defines.is_some());
            // Sections that never run together may use one global for different things.
            definers.sort_by_key(|it| !it.symbol().name.eq_ignore_ascii_case(&found.symbol().name));
        }
        if definers.is_empty() { vec![found.clone()] } else { definers }
    }

    /// Where the name at a place is defined, or the file that a GET there names.
    pub fn definitions(&mut self, path: &Path, point: Point) -> Vec<Location> {
        let Some((found, _)) = self.symbol_at(path, point) else {
            return self.included_file(path, point).into_iter().collect();
        };
        let mut locations: Vec<_> = self.definers(&found).iter().map(Found::location).collect();
        locations.dedup();
        locations
    }

    /// Where the name at a place was introduced: for a global procedure, in its GLOBAL list.
    pub fn declaration(&mut self, path: &Path, point: Point) -> Option<Location> {
        let (Found { analysis, symbol }, _) = self.symbol_at(path, point)?;
        Some(analysis.location(analysis.origin(symbol).span))
    }

    /// Every mention of the thing that is named at a place, in order.
    pub fn references(&mut self, path: &Path, point: Point) -> Vec<(Location, Access)> {
        let Some((found, _)) = self.symbol_at(path, point) else { return Vec::new() };
        let mut references = Vec::new();
        for alias in self.aliases(&found) {
            references
                .extend(alias.mentions().map(|it| (alias.analysis.location(it.span), it.access)));
        }
        references.sort_by(|one, other| one.0.cmp(&other.0));
        references.dedup_by(|one, other| one.0 == other.0);
        references
    }

    fn included_file(&mut self, path: &Path, point: Point) -> Option<Location> {
        let analysis = self.analysis_of(path)?;
        let file = analysis.file(path)?;
        let offset = point.offset_in(file);
        let [.., get, string] = analysis.pieces_before(file, offset + 1) else { return None };
        let is_operand = analysis.sources.text(get.span).eq_ignore_ascii_case("GET")
            && string.class == Class::String
            && offset <= string.span.end;
        let written = analysis.sources.text(string.span).trim_matches(['"', '\'']);
        let name = written.rsplit(['/', ':']).next().filter(|_| is_operand)?;
        let is_named = |path: &&std::path::PathBuf| {
            [path.file_name(), path.file_stem()]
                .iter()
                .flatten()
                .any(|it| it.eq_ignore_ascii_case(name))
        };
        let included = analysis.paths[1..].iter().find(is_named)?;
        Some(Location { path: included.clone(), range: Range::default() })
    }
}

/// Whether two symbols stand for one thing. Without a project to say that their roots are one
/// program, globals must also have the same name, and be neighbours in a folder.
fn is_same_thing(one: &Found, other: &Found, is_one_program: bool) -> bool {
    let (a, b) = (one.analysis.origin(one.symbol), other.analysis.origin(other.symbol));
    let is_same_name = a.name.eq_ignore_ascii_case(&b.name);
    if is_one_program && a.global.is_some() {
        return a.global == b.global;
    }
    if !is_same_name || a.kind != b.kind || a.built_in != b.built_in {
        return false;
    }
    let folder = |found: &Found| found.analysis.paths[0].parent().map(Path::to_owned);
    match a.built_in {
        true if !is_one_program => false,
        false if a.kind == SymbolKind::External && is_one_program => a.name == b.name,
        false if a.global.is_some() && a.global == b.global && folder(one) == folder(other) => true,
        _ => one.analysis.location(a.span) == other.analysis.location(b.span),
    }
}
