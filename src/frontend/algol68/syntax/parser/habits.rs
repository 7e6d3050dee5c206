//! Advice for those who write what another language has taught them.

use super::Parser;
use crate::frontend::algol68::syntax::token::Kind;

impl Parser<'_, '_> {
    /// What the writer may have meant, when the next token is not the one that is needed.
    pub(super) fn habit(&self) -> Option<&'static str> {
        let back = |distance| self.position.checked_sub(distance).map(|index| self.token(index));
        let (token, previous) = (self.peek(), back(1)?);
        let earlier = back(2).map_or(Kind::EndOfFile, |it| it.kind);
        let ends_part = token.kind.is_closer() || token.kind.is_divider();
        Some(match (earlier, previous.kind, token.kind) {
            _ if self.is_part_of_tag(self.position) => SMALL_LETTERS,
            (Kind::For, Kind::Tag, Kind::Becomes | Kind::Operator)
            | (_, Kind::For, Kind::Plain) => {
                "a loop declares its own counter, as in `FOR i FROM 1 TO 10 DO`"
            }
            (Kind::For | Kind::By | Kind::To, _, Kind::From) | (Kind::To, _, Kind::By) => {
                "the parts come in the order FOR, FROM, BY, TO, WHILE, DO"
            }
            (Kind::Proc, Kind::Tag, Kind::Open) => {
                "a procedure is declared as in `PROC f = (INT n) INT: ...`"
            }
            (Kind::Plain | Kind::Bold, Kind::Tag, Kind::Sub) => {
                "the bounds come before the mode, as in `[1:10] INT a`"
            }
            (Kind::Operator, Kind::Operator, Kind::Semicolon) if &*previous.text == "+" => {
                "to add one, write `+:= 1`"
            }
            (_, Kind::Becomes | Kind::Operator, Kind::Sub) => {
                "a display has round brackets, as in `(1, 2)`"
            }
            (_, Kind::Tag, Kind::Text) => "arguments stand in brackets, as in `print(\"a\")`",
            (_, Kind::Then | Kind::Else | Kind::Do | Kind::Out | Kind::Bar, _) if ends_part => {
                "to do nothing, write SKIP"
            }
            (_, Kind::Comma, _) if ends_part => "a list has no `,` after its last item",
            _ => return None,
        })
    }

    /// Whether the token at `index` is a bold word with no meaning that touches a tag, as the `V`
    /// in `myVar` does.
    fn is_part_of_tag(&self, index: usize) -> bool {
        let touches = |left: usize| {
            let pair = [self.token(left), self.token(left + 1)];
            pair[0].span.end == pair[1].span.start && pair.iter().any(|it| it.kind == Kind::Tag)
        };
        self.is_unknown(index) && (touches(index) || index.checked_sub(1).is_some_and(touches))
    }
}

pub const SMALL_LETTERS: &str = "identifiers are written in small letters";

/// How Algol 68 says what another language says with this bold word or operator.
pub fn translation(word: &str) -> Option<&'static str> {
    Some(match word {
        "==" => "the test for equality is `=`",
        "!=" | "<>" => "the test for inequality is `/=`",
        "+=" | "-=" | "*=" => "the assigning operators are `+:=`, `-:=`, `*:=` and `/:=`",
        "<<" | ">>" => "the shifts are SHL and SHR",
        "//" | "/*" => "a comment stands between two `#`",
        "!" => "negation is NOT, and the parts of a brief choice have `|` between them",
        "DIV" => "integers are divided with `%` or OVER",
        "RETURN" => "a routine yields the value of its last unit",
        "BREAK" | "CONTINUE" => "jump to a label, or give the loop a WHILE part",
        "ELSEIF" | "ELSIF" => "write ELIF",
        "STEP" => "write BY, before TO",
        "INTEGER" => "write INT",
        "BOOLEAN" => "write BOOL",
        "FLOAT" | "DOUBLE" => "write REAL",
        "PROCEDURE" | "FUNCTION" => "write PROC",
        "RECORD" => "write STRUCT",
        "ARRAY" => "a row is declared as in `[1:10] INT a`",
        "NULL" => "write NIL",
        _ => return None,
    })
}
