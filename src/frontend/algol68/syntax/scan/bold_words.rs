//! Where a bold word ends. In upper stropping `MOD2` may be one word, or `MOD` and then a number.
//! It is one word if the program defines it, which is known only after a first scan.

use super::{Cursor, Scanner};
use crate::frontend::algol68::syntax::Stropping;
use crate::frontend::algol68::syntax::token::{Kind, Name, Token, reserved};

impl Scanner<'_, '_, '_> {
    /// The bold word at the cursor, in capitals, and its length as it is written.
    pub(super) fn bold_word(&self, cursor: &Cursor) -> Option<(String, usize)> {
        const GO_TO: &str = "'GO TO'";
        if cursor.stropping == Stropping::Quote
            && cursor.rest.get(..GO_TO.len()).is_some_and(|it| it.eq_ignore_ascii_case(GO_TO))
        {
            return Some(("GOTO".to_owned(), GO_TO.len()));
        }
        let (word, length) = cursor.stropping.bold_word(cursor.rest)?;
        if self.cuts_words && cursor.stropping == Stropping::Upper && self.runs_into_number(word) {
            return Some((letters(word).to_owned(), letters(word).len()));
        }
        Some((word.to_ascii_uppercase(), length))
    }

    /// Notes the bold words that the tokens from `first` on define.
    pub(super) fn note_definitions(&mut self, first: usize) {
        for run in self.tokens[first..].windows(3) {
            if let Some((word, is_mode)) = definition(&run[0], &run[1], &run[2]) {
                *self.defined.entry(word).or_default() |= !is_mode;
            }
        }
    }

    /// Whether a word is not defined, and has digits after letters that a number could follow.
    pub(super) fn runs_into_number(&self, word: &str) -> bool {
        let letters = letters(word);
        letters.len() < word.len()
            && !self.defined.contains_key(word)
            && match reserved(letters) {
                Some(kind) => kind != Kind::Plain,
                None => letters == "DOWNTO" || self.defined.get(letters) == Some(&true),
            }
    }
}

/// What comes before the first digit.
fn letters(word: &str) -> &str {
    &word[..word.find(|it: char| it.is_ascii_digit()).unwrap_or(word.len())]
}

/// The word that three tokens seem to define, and whether it is certainly a mode.
fn definition(before: &Token, word: &Token, after: &Token) -> Option<(Name, bool)> {
    use Kind::{Bold, Comma, Mode, Op, Plain, Prio};
    // An operator's plan ends with a mode.
    let may_define = matches!(before.kind, Mode | Op | Prio | Comma | Plain | Bold);
    (may_define && word.kind == Bold && after.is_equals())
        .then(|| (word.text.clone(), before.kind == Mode))
}
