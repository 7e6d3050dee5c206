//! An operation that does many iterations of a simple loop at once. Only the optimiser makes these.

use crate::base::cell::Relation;

/// What a loop steps through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Character,
    Cell,
}

/// A value that one iteration compares or stores.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// The current element of the sequence with this index.
    Element(usize),
    /// The fixed value with this index.
    Fixed(usize),
}

/// A comparison that must hold for the loop to go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    pub relation: Relation,
    /// The sequence whose current element is on the left.
    pub sequence: usize,
    pub right: Item,
}

/// A fixed place that the loop reads on every iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Watched {
    pub element: Element,
    /// What each iteration adds to it. Unless that is 0, the place is a *counter*.
    pub step: i64,
}

/// Does a loop's first iterations, and returns how many it did. That may be none.
///
/// A *sequence* is a series of adjacent elements, of which each iteration uses the next. The
/// operation stops before an iteration whose tests fail, before any of its counts runs out, and
/// before a store could change something that the same or a later iteration reads. It also stops
/// before any other access reaches a counter, and before a counter that is a character wraps.
///
/// Its arguments are, in order: a base and an index for the start of each sequence, the same for
/// each watched place, the fixed values, and any number of unsigned counts.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Bulk {
    pub element: Element,
    /// Whether the sequences run towards lower addresses.
    pub downward: bool,
    pub sequences: usize,
    pub watched: Vec<Watched>,
    pub fixed_values: usize,
    /// An iteration passes if all the tests of one alternative hold. They are tried in order, and
    /// every alternative reads the same sequences. With no alternative, every iteration passes.
    pub alternatives: Vec<Vec<Test>>,
    /// What each iteration stores in the last sequence, which nothing reads.
    pub stored: Option<Item>,
    /// Leave the last iteration that passes to the loop, which has variables to set in it.
    pub leaves_last: bool,
}

impl Bulk {
    /// Its name in listings.
    pub fn name(&self) -> &'static str {
        match self.stored {
            None => "%search",
            Some(Item::Element(_)) => "%copy",
            Some(Item::Fixed(_)) => "%fill",
        }
    }
}

/// Returns the sequences that some tests read, in ascending order.
pub fn sequences_tested(tests: &[Test]) -> Vec<usize> {
    let mut sequences = Vec::new();
    for test in tests {
        sequences.push(test.sequence);
        if let Item::Element(other) = test.right {
            sequences.push(other);
        }
    }
    sequences.sort_unstable();
    sequences.dedup();
    sequences
}
