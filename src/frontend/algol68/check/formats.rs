//! Turns a format text into a value of the prelude's mode FORMAT.
//!
//! That is a structure of four fields: the code, the characters of all the literals, a routine
//! that gives the nth dynamic number, and one that gives the nth nested format. The code has four
//! integers for each item: its symbol, its replicator, and two details. A dynamic replicator is
//! coded as minus its number.

use super::Checker;
use crate::base::source::Span;
use crate::frontend::algol68::modes::ModeId;
use crate::frontend::algol68::syntax::ast::{FormatDetail, FormatItem, Replicator};
use crate::frontend::algol68::tree::{Kind, Node};

/// Added to the symbol of a suppressed frame, and to the letter of a `%-` pattern.
const FIRST_FLAG: i64 = 256;
/// Added to the letter of a `%+` pattern.
const SECOND_FLAG: i64 = 512;

#[derive(Default)]
struct Parts {
    text: Vec<u8>,
    numbers: Vec<Node>,
    formats: Vec<Node>,
}

impl Checker<'_, '_> {
    /// The mode of a format as a value.
    pub(super) fn format_mode(&mut self) -> ModeId {
        let declared = self.standard_mode("FORMAT");
        self.modes.deflex(declared)
    }

    pub(super) fn format_text(&mut self, items: &[FormatItem], span: Span) -> Node {
        let format = self.format_mode();
        let mut parts = Parts::default();
        let code = items.iter().flat_map(|item| self.encode(item, format, &mut parts)).collect();
        let fields = vec![
            Node::new(Kind::Table(code), self.modes.row(1, ModeId::INT), span),
            Node::new(Kind::Text(parts.text), ModeId::CHARS, span),
            self.chooser(parts.numbers, ModeId::INT, span),
            self.chooser(parts.formats, format, span),
        ];
        Node::new(Kind::Display(fields), format, span)
    }

    fn encode(&mut self, item: &FormatItem, format: ModeId, parts: &mut Parts) -> [i64; 4] {
        let symbol = i64::from(item.symbol) + FIRST_FLAG * i64::from(item.suppressed);
        let replicator = item.replicator.as_ref().map_or(1, |it| self.replicator(it, parts));
        let (first, second) = match &item.detail {
            FormatDetail::None => (0, 0),
            FormatDetail::Literal(text) => {
                parts.text.extend(text);
                (parts.text.len() - text.len() + 1, parts.text.len())
            }
            FormatDetail::Partner(index) => (index + 1, 0),
            FormatDetail::Alternatives(count) => (*count, 0),
            FormatDetail::Units(units) if item.symbol == b'f' => {
                let nested = self.unit(&units[0]);
                parts.formats.push(self.strong(nested, format, "`f`"));
                (parts.formats.len(), 0)
            }
            FormatDetail::Units(units) => {
                parts.numbers.extend(units.iter().map(|unit| self.integer(unit, "the pattern")));
                (parts.numbers.len() - units.len() + 1, units.len())
            }
            FormatDetail::Conversion { letter, left, signed, sizes } => {
                let absent = self.options.cell.max();
                let [width, after] = sizes
                    .each_ref()
                    .map(|it| it.as_ref().map_or(absent, |it| self.replicator(it, parts)));
                let flags = FIRST_FLAG * i64::from(*left) + SECOND_FLAG * i64::from(*signed);
                return [symbol, i64::from(*letter) + flags, width, after];
            }
        };
        [symbol, replicator, first as i64, second as i64]
    }

    fn replicator(&mut self, replicator: &Replicator, parts: &mut Parts) -> i64 {
        match replicator {
            Replicator::Fixed(count) => *count,
            Replicator::Dynamic(unit) => {
                parts.numbers.push(self.integer(unit, "a replicator"));
                -(parts.numbers.len() as i64)
            }
        }
    }

    /// A routine that elaborates the nth of `branches`.
    fn chooser(&mut self, mut branches: Vec<Node>, mode: ModeId, span: Span) -> Node {
        if branches.is_empty() {
            return Node::new(Kind::Skip, self.modes.procedure(&[ModeId::INT], mode), span);
        }
        let index = self.temporary(ModeId::INT, span);
        branches.push(Node::new(Kind::Skip, mode, span));
        let body = Node::new(Kind::Case(Box::new(self.read(index, span)), branches), mode, span);
        self.routine_of("format", vec![index], body)
    }
}
