//! The values of a generated program, and the machine on which its phrases are elaborated.
//!
//! Each identifier has one slot. A range saves the slots that it declares and restores them when it
//! ends. That is right under recursion too, since no generated routine outlives its range.

use std::cell::RefCell;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Int,
    Bool,
    String,
    /// A row of INT that is never empty, and whose lower bound is 1.
    Row,
    /// A structure of an INT and a STRING.
    Pair,
    /// The name of a heap node, or NIL.
    List,
    /// A union of INT, STRING and PAIR.
    Choice,
}

#[derive(Clone, Default)]
pub enum Value {
    #[default]
    Empty,
    Int(i64),
    Bool(bool),
    String(String),
    Row(Vec<i64>),
    Pair(i64, String),
    List(List),
}

pub type List = Option<Rc<Node>>;

pub struct Node {
    pub head: RefCell<i64>,
    pub tail: List,
}

/// A jump that is under way, to the label with this number.
#[derive(Clone)]
pub struct Jump(pub usize);

#[derive(Default)]
pub struct Machine {
    pub slots: Vec<Value>,
    /// Each call of a routine with side effects uses one, which bounds the work.
    pub fuel: i64,
    pub output: String,
}

/// A piece of source, and what elaborating it does.
pub struct Phrase<T> {
    pub text: String,
    pub meaning: Meaning<T>,
}

pub type Meaning<T> = Rc<dyn Fn(&mut Machine) -> T>;
/// A phrase that yields a value, and has no side effects.
pub type Unit = Phrase<Value>;
pub type Statement = Phrase<Result<(), Jump>>;

impl<T> Phrase<T> {
    pub fn new(text: String, meaning: impl Fn(&mut Machine) -> T + 'static) -> Self {
        Self { text, meaning: Rc::new(meaning) }
    }

    pub fn run(&self, machine: &mut Machine) -> T {
        (self.meaning)(machine)
    }
}

impl<T> std::fmt::Display for Phrase<T> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.text)
    }
}

impl Machine {
    /// Elaborates `work` in a range that gives these slots these values.
    pub fn within<T>(&mut self, new: Vec<(usize, Value)>, work: impl FnOnce(&mut Self) -> T) -> T {
        let swap = |(slot, value)| (slot, std::mem::replace(&mut self.slots[slot], value));
        let saved: Vec<(usize, Value)> = new.into_iter().map(swap).collect();
        let result = work(self);
        saved.into_iter().for_each(|(slot, value)| self.slots[slot] = value);
        result
    }
}

impl Mode {
    pub const ALL: [Self; 7] =
        [Self::Int, Self::Bool, Self::String, Self::Row, Self::Pair, Self::List, Self::Choice];

    pub fn declarer(self) -> &'static str {
        ["INT", "BOOL", "STRING", "INTS", "PAIR", "LIST", "CHOICE"][self as usize]
    }
}

impl Value {
    pub fn int(&self) -> i64 {
        let Self::Int(n) = self else { panic!("not an INT") };
        *n
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Self::Bool(true))
    }

    pub fn string(&mut self) -> &mut String {
        let (Self::String(text) | Self::Pair(_, text)) = self else { panic!("not a STRING") };
        text
    }

    pub fn row(&mut self) -> &mut Vec<i64> {
        let Self::Row(row) = self else { panic!("not a INTS") };
        row
    }

    pub fn list(&self) -> List {
        let Self::List(list) = self else { panic!("not a LIST") };
        list.clone()
    }

    /// What the program's operator `DIGEST` yields.
    pub fn digest(&self) -> i64 {
        let mix = |sum: i64, n: i64| (sum * 31 + n).rem_euclid(10007);
        let of_text = |text: &str| text.bytes().map(i64::from).fold(0, mix);
        match self {
            Self::Empty => panic!("an identifier is used outside its range"),
            Self::Int(n) => *n,
            Self::Bool(truth) => i64::from(*truth),
            Self::String(text) => of_text(text),
            Self::Row(row) => row.iter().copied().fold(0, mix),
            Self::Pair(n, text) => mix(*n, of_text(text)),
            Self::List(list) => std::iter::successors(list.clone(), |node| node.tail.clone())
                .map(|node| *node.head.borrow())
                .fold(0, mix),
        }
    }
}

/// Which of so many elements a number picks, counting from 0.
pub fn pick(n: i64, length: usize) -> usize {
    n.rem_euclid(length as i64) as usize
}
