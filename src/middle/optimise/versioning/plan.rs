//! What the test before a loop must work out: the values that stay the same, and the stretches of
//! cells that the loop uses.

use crate::base::cell::BinaryOp;
use crate::ir::{Location, Operand, Value, Variable};
use rustc_hash::FxHashMap;

/// An index into [`Plan::terms`].
pub type TermId = usize;

/// A value that is the same each time round, if no store hits a hoisted cell.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Term {
    Constant(Operand),
    Variable(Variable),
    Cell(TermId, TermId),
    Binary(BinaryOp, TermId, TermId),
}

/// A term, perhaps plus the counter.
#[derive(Clone, Copy)]
pub struct Linear {
    pub term: TermId,
    pub counts: bool,
}

/// What one access may touch: the cells, or the characters, at `index` from `base`.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub base: TermId,
    pub index: Linear,
    pub of_characters: bool,
}

#[derive(Default)]
pub struct Plan {
    /// Each follows its operands.
    pub terms: Vec<Term>,
    pub values: FxHashMap<Value, Linear>,
    /// The terms that are read from the store, each with its address.
    pub hoisted: Vec<(TermId, TermId)>,
    pub stores: Vec<Stretch>,
    /// The terms that are worth hoisting: variables, and the parts of addresses that change.
    pub wanted: Vec<TermId>,
    /// Under `--checks`, the accesses whose stretches the test vets.
    pub proved_in_bounds: Vec<(Value, Stretch)>,
    /// Where each cell is first read.
    pub locations: FxHashMap<TermId, Location>,
}

impl Plan {
    pub fn term(&mut self, term: Term) -> TermId {
        self.terms.iter().position(|&known| known == term).unwrap_or_else(|| {
            self.terms.push(term);
            self.terms.len() - 1
        })
    }

    pub fn linear(&mut self, operand: Operand) -> Option<Linear> {
        match operand {
            Operand::Value(value) => self.values.get(&value).copied(),
            constant => Some(Linear { term: self.term(Term::Constant(constant)), counts: false }),
        }
    }

    pub fn fixed(&mut self, operand: Operand) -> Option<TermId> {
        self.linear(operand).filter(|linear| !linear.counts).map(|linear| linear.term)
    }

    pub fn is_hoisted(&self, term: TermId) -> bool {
        self.hoisted.iter().any(|hoisted| hoisted.0 == term)
    }

    /// Other cells may as well be read each time, and testing them would only fail more often.
    pub fn keep_only_what_is_wanted(&mut self) {
        let mut needed = vec![false; self.terms.len()];
        self.wanted.iter().for_each(|&term| needed[term] = true);
        for (id, term) in self.terms.iter().enumerate().rev() {
            if let Term::Cell(left, right) | Term::Binary(_, left, right) = *term
                && needed[id]
            {
                (needed[left], needed[right]) = (true, true);
            }
        }
        self.hoisted.retain(|hoisted| needed[hoisted.0]);
    }

    pub fn want(&mut self, operands: [Operand; 2]) {
        for operand in operands {
            let term = self.linear(operand).map(|linear| linear.term);
            self.wanted.extend(term);
        }
    }

    pub fn address_is_from_store(&self, cell: TermId) -> bool {
        let mut from_store: Vec<bool> = Vec::new();
        let built_on_store = |term: Term, from_store: &[bool]| matches!(term, Term::Cell(left, right) | Term::Binary(_, left, right) if from_store[left] || from_store[right]);
        for (id, &term) in self.terms[..cell].iter().enumerate() {
            from_store.push(self.is_hoisted(id) || built_on_store(term, &from_store));
        }
        built_on_store(self.terms[cell], &from_store)
    }

    pub fn hoist(&mut self, term: Term, address: Term) -> TermId {
        let (term, address) = (self.term(term), self.term(address));
        if !self.is_hoisted(term) {
            self.hoisted.push((term, address));
        }
        term
    }
}
