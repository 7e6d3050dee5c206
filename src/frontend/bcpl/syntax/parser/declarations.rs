//! Declarations, at the outer level and at the head of a block.

use super::{List, Parser};
use crate::base::source::{Span, decode};
use crate::frontend::bcpl::syntax::ast::{
    Body, Declaration, DeclarationKind, Definition, DefinitionKind, Item, ListKind, NewName,
};
use crate::frontend::bcpl::syntax::codes;
use crate::frontend::bcpl::syntax::token::{Kind, Role};

impl<'a> Parser<'a, '_, '_> {
    /// `{declaration [;]}`, up to the end of the section.
    pub(super) fn outer_declarations(&mut self) -> &'a [Declaration<'a>] {
        let mut declarations = self.list();
        loop {
            let had_error = self.recovering;
            self.skip_separators();
            if self.at(Kind::End) || self.at(Kind::Dot) {
                return declarations.into_bump_slice();
            }
            if self.at_declaration() {
                declarations.push(self.declaration());
            } else {
                self.recovering = had_error;
                self.skip_to_declaration();
            }
        }
    }

    /// Reports what stands where a declaration should, and passes over it.
    fn skip_to_declaration(&mut self) {
        let problem = match self.token.kind {
            Kind::CloseSection => {
                let message = format!("this `{}` closes nothing", self.excerpt(self.token.span));
                self.problem(&codes::MISMATCHED_BRACKET, self.token.span, message)
            }
            Kind::And => self.unexpected("a declaration").help("AND can only continue a LET"),
            _ => self.unexpected("a declaration").help("commands belong inside a procedure"),
        };
        self.fail(problem);
        // Blocks and definitions are parsed, so that the mistakes inside them are found too.
        while !(self.at(Kind::End) || self.at(Kind::Dot) || self.at_declaration()) {
            match self.token.kind {
                Kind::OpenSection => drop(self.block()),
                Kind::And => drop(self.definitions()),
                _ => drop(self.bump()),
            }
        }
    }

    pub(super) fn at_declaration(&mut self) -> bool {
        match self.token.kind {
            Kind::Let | Kind::List(_) => true,
            Kind::Name(Role::Section | Role::Needs) => self.peek().string().is_some(),
            Kind::Name(Role::External) => self.peek().kind == Kind::OpenSection,
            _ => false,
        }
    }

    /// `LET definition {AND definition} | list | SECTION string | NEEDS string`
    pub(super) fn declaration(&mut self) -> Declaration<'a> {
        let first = self.token;
        let kind = match first.kind {
            Kind::Name(Role::Section) => DeclarationKind::Section(self.section_name()),
            Kind::Name(Role::Needs) => DeclarationKind::Needs(self.section_name()),
            Kind::Name(_) => self.item_list(ListKind::External),
            Kind::List(kind) => self.item_list(kind),
            _ => DeclarationKind::Let(self.definitions()),
        };
        Declaration { kind, span: first.span, built_in: first.built_in }
    }

    fn section_name(&mut self) -> &'a str {
        self.bump();
        let (name, _) = decode(self.bump().string().unwrap_or_default());
        self.arena.alloc_str(&name)
    }

    /// `(MANIFEST | STATIC | GLOBAL | EXTERNAL) $( {name [(= | :) expression] [;]} $)`
    fn item_list(&mut self, kind: ListKind) -> DeclarationKind<'a> {
        self.bump();
        let (separator, other, spelling) = match kind {
            ListKind::Manifest | ListKind::Static => (self.equals(), Kind::Colon, "`=`"),
            ListKind::Global | ListKind::External => (Kind::Colon, self.equals(), "`:`"),
        };
        let mut items = self.list();
        self.bracketed(|parser| {
            if !matches!(parser.token.kind, Kind::Name(_)) {
                parser.reject_as_name();
                parser.bump();
                return;
            }
            let name = parser.new_name();
            let is_misspelt =
                parser.at(other) || parser.at(Kind::Assign) && separator != Kind::Assign;
            if is_misspelt {
                parser.fail(parser.expected(spelling));
            }
            let value = parser.eat(separator).then(|| parser.expression());
            items.push(Item { name, value });
        });
        DeclarationKind::List(kind, items.into_bump_slice())
    }

    /// `[FLT] name`
    pub(super) fn new_name(&mut self) -> NewName<'a> {
        let floating = self.at(Kind::Name(Role::Flt)) && {
            let next = self.peek();
            matches!(next.kind, Kind::Name(_)) && !next.starts_line
        };
        if floating {
            self.lexer.observations.flt_tag |= !self.bump().built_in;
        }
        NewName { name: self.name(), floating }
    }

    /// `LET definition {AND definition}`
    fn definitions(&mut self) -> &'a [Definition<'a>] {
        let mut definitions = self.list();
        loop {
            self.bump();
            self.definition(&mut definitions);
            self.recover_within_definitions();
            // `;` before AND is harmless, and C programmers write it.
            if self.at(Kind::Semicolon) && self.peek().kind == Kind::And {
                self.bump();
            }
            if !self.at(Kind::And) {
                return definitions.into_bump_slice();
            }
            self.recover();
        }
    }

    fn recover_within_definitions(&mut self) {
        while self.recovering && !self.is_at_footing() {
            self.bump();
        }
    }

    /// `name ( [names] ) (= expression | BE command) | name items | names = values`
    fn definition(&mut self, definitions: &mut List<'a, Definition<'a>>) {
        let names = self.comma_list(Self::new_name);
        let kind = match (names, self.token.kind) {
            ([_], Kind::OpenRound | Kind::OpenSquare) => self.procedure(),
            ([_], Kind::Colon) => DefinitionKind::Patterns(self.match_items(None)),
            _ => return self.variables(names, definitions),
        };
        definitions.push(Definition { name: names[0], kind });
    }

    fn procedure(&mut self) -> DefinitionKind<'a> {
        let parameters = self.bracketed_list(Self::new_name);
        let body = if self.eat(self.equals()) {
            Body::Expression(self.arena.alloc(self.expression()))
        } else {
            self.expect(Kind::Be, "`BE` or `=` before the procedure's body");
            Body::Command(self.arena.alloc(self.command()))
        };
        DefinitionKind::Procedure { parameters, body }
    }

    fn variables(&mut self, names: &[NewName<'a>], definitions: &mut List<'a, Definition<'a>>) {
        let equals = self.token.span;
        if !self.eat(self.equals()) {
            let advice = "LET gives each name its first value with `=`; `?` is any value";
            return self.fail(self.expected("`=`").help(advice));
        }
        if self.open_sections.is_empty() {
            let name = names[0].name;
            let message = format!("the variable `{}` is outside every procedure", name.word.text);
            let advice = "declare it STATIC, or move it into a procedure";
            self.report(
                self.problem(&codes::MISPLACED_DECLARATION, name.span, message).help(advice),
            );
        }
        let kinds = self.comma_list(|parser| match parser.eat(Kind::Vec) {
            true => DefinitionKind::Vector(parser.expression()),
            false => DefinitionKind::Value(parser.expression()),
        });
        self.check_lengths(equals, names.len(), kinds.len());
        definitions.extend(names.iter().zip(kinds).map(|(&name, &kind)| Definition { name, kind }));
    }

    pub(super) fn check_lengths(&mut self, symbol: Span, left: usize, right: usize) {
        if left != right {
            let message = format!("the left side lists {left} and the right side lists {right}");
            let advice = "give each one on the left a value of its own";
            self.report(self.problem(&codes::UNEQUAL_LISTS, symbol, message).help(advice));
        }
    }
}
