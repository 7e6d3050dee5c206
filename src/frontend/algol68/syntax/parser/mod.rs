//! Recursive descent over tokens whose brackets are known to pair.
//!
//! A rule that meets an error reports it and fails. The serial clause around it then skips to its
//! next phrase, so one run reports the errors of every phrase.

mod clauses;
mod declarations;
mod declarers;
mod formats;
mod habits;
mod units;

use super::ast::{Ast, Declarer, DeclarerKind, ModeDefinition, Serial, Unit, UnitKind, Word};
use super::brackets::{self, Skimmed, Sort};
use super::token::{Kind, Name, Token};
use crate::base::diagnostic::{Code, Diagnostic, Place, Reporter};
use crate::base::source::{Sources, Span};
use crate::frontend::algol68::codes;
use rustc_hash::{FxHashMap, FxHashSet};

/// How deep the tree may be. Every later phase recurses over it.
const MAX_NESTING: usize = 2500;

/// The prelude's modes that programs can see.
const STANDARD_MODES: [&str; 5] = ["STRING", "SEMA", "CHANNEL", "FILE", "FORMAT"];

/// An error has been reported.
struct Failed;
type Parsed<T> = Result<T, Failed>;

/// What a bold word or an operator symbol means in one range.
#[derive(Clone, Copy, Default)]
struct Meaning {
    /// An index into the mode definitions. Without one, it is an operator.
    mode: Option<usize>,
    priority: Option<u8>,
}

struct Parser<'a, 'r> {
    sources: &'a Sources,
    reporter: &'a mut Reporter<'r>,
    strict: bool,
    tokens: &'a [Token],
    partners: Vec<usize>,
    skimmed: FxHashMap<usize, Vec<Skimmed>>,
    position: usize,
    depth: usize,
    /// For each word, its meanings in the open ranges, innermost last.
    meanings: FxHashMap<Name, Vec<Meaning>>,
    /// The words that the open ranges declare, in order.
    declared: Vec<Name>,
    modes: Vec<ModeDefinition>,
    lost: FxHashSet<Name>,
}

/// Parses the prelude, and the program within it. If `strict`, Genie's extensions are errors.
pub fn parse(
    [prelude, program]: [&[Token]; 2],
    sources: &Sources,
    reporter: &mut Reporter,
    strict: bool,
) -> Ast {
    // What follows a guess at a bracket may be false, so it is read only for the sake of editors.
    let mended = brackets::pair(program, sources).err().map(|mismatch| {
        reporter.report(mismatch.error(program, sources));
        reporter.mute();
        brackets::mend(program, sources)
    });
    let program = mended.as_deref().unwrap_or(program);
    let mut parser = Parser {
        sources,
        reporter,
        strict: false,
        tokens: prelude,
        partners: Vec::new(),
        skimmed: FxHashMap::default(),
        position: 0,
        depth: 0,
        meanings: FxHashMap::default(),
        declared: Vec::new(),
        modes: Vec::new(),
        lost: FxHashSet::default(),
    };
    let prelude = parser.file(prelude);
    parser.hide_private_words();
    parser.strict = strict;
    let program = parser.file(program);
    parser.require_enclosed(&program);
    Ast { prelude, program, modes: parser.modes, lost: parser.lost }
}

impl<'a> Parser<'a, '_> {
    /// Parses all of `tokens` as a serial clause, whose range stays open.
    fn file(&mut self, tokens: &'a [Token]) -> Serial {
        (self.tokens, self.position) = (tokens, 0);
        let partners = match brackets::pair(tokens, self.sources) {
            Ok(partners) => partners,
            Err(mismatch) => {
                self.reporter.report(mismatch.error(tokens, self.sources));
                return Serial { phrases: Vec::new(), span: self.here() };
            }
        };
        (self.skimmed, self.partners) = (brackets::skim(tokens, &partners), partners);
        let mut serial = self.open_serial();
        while !self.at(Kind::EndOfFile) {
            self.unexpected("`;`");
            self.bump();
            serial.phrases.extend(self.open_serial().phrases);
        }
        serial
    }

    /// Forgets the bold words that the prelude has declared for its own use.
    fn hide_private_words(&mut self) {
        for definition in &mut self.modes {
            definition.is_private = !STANDARD_MODES.contains(&&*definition.word.name);
        }
        self.meanings.retain(|word, meanings| {
            let is_private_mode =
                |it: &Meaning| it.mode.is_some_and(|it| self.modes[it].is_private);
            !word.starts_with("PRELUDE") && !meanings.iter().any(is_private_mode)
        });
    }

    /// Brings in the definitions of the range that starts here.
    fn open_range(&mut self) {
        let mut own: FxHashMap<Name, (Meaning, [Option<Span>; 3])> = FxHashMap::default();
        for Skimmed { name, span, sort } in self.skimmed.remove(&self.position).unwrap_or_default()
        {
            let inherited = Meaning { mode: None, priority: self.priority(&name) };
            let (meaning, [mode, operator, priority]) =
                own.entry(name.clone()).or_insert((inherited, [None; 3]));
            let earlier = match sort {
                Sort::Mode => {
                    let declarer = Declarer { kind: DeclarerKind::Error, span };
                    meaning.mode = Some(self.modes.len());
                    let word = Word { name: name.clone(), span };
                    self.modes.push(ModeDefinition { word, declarer, is_private: false });
                    mode.replace(span).or(*operator).or(*priority)
                }
                Sort::Operator => {
                    *operator = Some(span);
                    *mode
                }
                Sort::Priority(level) => {
                    meaning.priority = Some(level);
                    priority.replace(span).or(*mode)
                }
            };
            if let Some(earlier) = earlier {
                let places = [span, earlier].map(|span| Place::of(self.sources, span));
                self.reporter.report(codes::declared_twice(&name, places));
            }
        }
        for (name, (meaning, _)) in own {
            self.meanings.entry(name.clone()).or_default().push(meaning);
            self.declared.push(name);
        }
    }

    /// Runs a rule one level deeper, and then closes the ranges that it opened.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let (depth, declared) = (self.depth, self.declared.len());
        let result = self.deepen().and_then(|()| rule(self));
        self.depth = depth;
        for name in self.declared.drain(declared..) {
            self.meanings.get_mut(&name).and_then(Vec::pop);
        }
        result
    }

    /// Counts one more level of the tree, until the enclosing `nested` ends.
    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            let message = format!("constructs nest more than {MAX_NESTING} deep");
            self.reporter.stop(self.error(&codes::PROGRAM_TOO_LARGE, self.here(), message));
        }
        if self.reporter.has_stopped() { Err(Failed) } else { Ok(()) }
    }

    fn meaning(&self, name: &str) -> Option<Meaning> {
        self.meanings.get(name)?.last().copied()
    }

    fn priority(&self, name: &str) -> Option<u8> {
        self.meaning(name)?.priority
    }

    /// Whether the next token is one of Genie's bold `words`, which a program may declare anew.
    fn at_genie_word(&self, words: &[&str]) -> bool {
        let token = self.peek();
        token.kind == Kind::Bold
            && words.contains(&&*token.text)
            && self.meaning(&token.text).is_none()
    }

    fn eat_genie_word(&mut self, words: &[&str]) -> bool {
        let found = self.at_genie_word(words);
        if found {
            let token = self.bump();
            self.extension(token.span, &token.describe());
        }
        found
    }

    fn token(&self, index: usize) -> &'a Token {
        &self.tokens[index.min(self.tokens.len() - 1)]
    }

    fn peek(&self) -> &'a Token {
        self.token(self.position)
    }

    fn kind_after(&self, distance: usize) -> Kind {
        self.token(self.position + distance).kind
    }

    fn at(&self, kind: Kind) -> bool {
        self.peek().kind == kind
    }

    fn here(&self) -> Span {
        self.peek().span
    }

    fn bump(&mut self) -> &'a Token {
        let token = self.peek();
        self.position += usize::from(token.kind != Kind::EndOfFile);
        token
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        self.position += usize::from(found);
        found
    }

    fn expect(&mut self, kind: Kind, wanted: &str) -> Parsed<&'a Token> {
        if self.at(kind) { Ok(self.bump()) } else { Err(self.unexpected(wanted)) }
    }

    fn tag(&mut self, wanted: &str) -> Parsed<Word> {
        self.expect(Kind::Tag, wanted).map(word)
    }

    /// Parses one or more of `rule`, with commas between them.
    fn list<T>(&mut self, mut rule: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![rule(self)?];
        while self.eat(Kind::Comma) {
            items.push(rule(self)?);
        }
        Ok(items)
    }

    /// The span from `start` to the end of the last token that was taken.
    fn span_from(&self, start: Span) -> Span {
        let last = self.token(self.position.saturating_sub(1)).span;
        if last.end < start.start { start } else { start.to(last) }
    }

    fn unit_from(&self, start: Span, kind: UnitKind) -> Unit {
        Unit { kind, span: self.span_from(start) }
    }

    fn error(&self, code: &'static Code, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, message).at(Place::of(self.sources, span), "")
    }

    fn fail(&mut self, error: Diagnostic) -> Failed {
        self.reporter.report(error);
        Failed
    }

    fn unexpected(&mut self, wanted: &str) -> Failed {
        if self.at(Kind::Stray) {
            return Failed;
        }
        let message = format!("expected {wanted}, found {}", self.peek().describe());
        let error = self.error(&codes::BAD_PHRASE, self.here(), message);
        self.fail(match self.habit() {
            Some(advice) => error.help(advice),
            None => error,
        })
    }

    fn extension(&mut self, span: Span, what: &str) {
        if self.strict {
            self.reporter.report(codes::extension(Place::of(self.sources, span), what));
        }
    }

    /// Reports a bold word that nothing declares, unless that has been done.
    fn undeclared(&mut self, token: &Token) {
        if !self.lost.insert(token.text.clone()) {
            return;
        }
        let place = Place::of(self.sources, token.span);
        let error = codes::unsupported(&token.text, &place).unwrap_or_else(|| {
            let message = format!("`{}` is not declared as a mode or an operator", token.text);
            let known = self.meanings.iter().filter(|(_, meanings)| !meanings.is_empty());
            let reserved = [
                "BEGIN", "THEN", "ELSE", "WHILE", "PROC", "STRUCT", "UNION", "INT", "REAL", "BOOL",
                "CHAR", "VOID",
            ];
            let near = codes::nearest(&token.text, known.map(|it| &**it.0).chain(reserved));
            let error = Diagnostic::new(&codes::UNDECLARED_BOLD_WORD, message).at(place, "");
            match (habits::translation(&token.text), near) {
                (Some(advice), _) => error.help(advice),
                (None, Some(near)) => error.suggest(near),
                (None, None) => error.help(habits::SMALL_LETTERS),
            }
        });
        self.reporter.report(error);
    }
}

fn word(token: &Token) -> Word {
    Word { name: token.text.clone(), span: token.span }
}
