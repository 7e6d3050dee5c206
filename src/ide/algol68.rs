//! Turns what the Algol 68 front end knows into an [`Analysis`].

use super::analysis::{Access, Analysis, Mention, Symbol, SymbolKind};
use crate::base::input::Input;
use crate::base::source::{Sources, Span};
use crate::frontend::algol68::{self, Entry, EntryKind, Goal, Options};
use std::path::Path;

pub fn analyse(input: &Input, options: &Options, built_in_folder: &Path) -> Analysis {
    let algol68::Analysis { sources, index, diagnostics, .. } =
        algol68::analyse(input, options, Goal::Check);
    let symbols: Vec<_> = index.declarations.iter().map(|entry| symbol(entry, &sources)).collect();
    let uses = index.uses.iter().map(|&(span, symbol)| Mention {
        span,
        symbol: Some(symbol),
        access: Access::Reads,
    });
    Analysis {
        is_bcpl: false,
        paths: Analysis::paths_of(&sources, built_in_folder, |path| options.files.canonical(path)),
        mentions: Analysis::mentions_of(&symbols, uses),
        pieces: Vec::new(),
        folds_case: false,
        is_program: true,
        errors: diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count(),
        symbols,
        sources,
    }
}

fn symbol(entry: &Entry, sources: &Sources) -> Symbol {
    // The declaration's own spelling has the spaces that the entry's name lacks.
    let name = sources.text(entry.span).split_whitespace().collect::<Vec<_>>().join(" ");
    let (mode, typed) = (&entry.mode, format!("{} {name}", entry.mode));
    let (kind, summary) = match entry.kind {
        EntryKind::Identity => (SymbolKind::Constant, typed),
        EntryKind::Variable => (SymbolKind::Variable, typed),
        EntryKind::Procedure => (SymbolKind::Procedure, typed),
        EntryKind::Parameter => (SymbolKind::Parameter, typed),
        EntryKind::Field => (SymbolKind::Field, typed),
        EntryKind::Operator => (SymbolKind::Procedure, typed.replacen("PROC", "OP", 1)),
        EntryKind::Label => (SymbolKind::Label, format!("{name}:")),
        EntryKind::Mode => (SymbolKind::Mode, format!("MODE {name} = {mode}")),
    };
    Symbol {
        name,
        kind,
        span: entry.span,
        whole: entry.definition,
        // Only completion and renaming need scopes.
        scope: Span::default(),
        summary,
        parameters: Vec::new(),
        global: None,
        defines: None,
        built_in: entry.in_prelude,
    }
}
