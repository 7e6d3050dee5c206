//! Damages an input in the ways that are likeliest to reach new code.

use fastrand::Rng;
use std::ops::Range;

/// Keeps one execution short, however often a piece is repeated.
const LONGEST_INPUT: usize = 200_000;

pub struct Mutator<'a> {
    pub samples: &'a [Vec<u8>],
    /// Pieces that mean something to the reader under test.
    pub dictionary: &'a [&'a [u8]],
}

impl Mutator<'_> {
    /// The sample, after a few changes.
    pub fn mutant(&self, rng: &mut Rng, sample: &[u8]) -> Vec<u8> {
        let mut bytes = sample.to_vec();
        // One change often leaves the input valid, and so gets past the first checks.
        for _ in 0..rng.choice([1, 1, 1, 2, 3, 8]).unwrap_or(1) {
            let range = piece(rng, &bytes);
            let (range, replacement) = self.change(rng, &bytes, range);
            bytes.splice(range, replacement);
            bytes.truncate(LONGEST_INPUT);
        }
        bytes
    }

    fn change(&self, rng: &mut Rng, bytes: &[u8], range: Range<usize>) -> (Range<usize>, Vec<u8>) {
        let before = range.start..range.start;
        let word = self.dictionary[rng.usize(..self.dictionary.len())];
        let spaced = [b" ", word, b" "].concat();
        let other = &self.samples[rng.usize(..self.samples.len())];
        let one_byte = range.start..bytes.len().min(range.start + 1);
        match rng.u32(..100) {
            0..12 => (range, Vec::new()),
            12..24 => (range, word.to_vec()),
            24..32 => (before, word.to_vec()),
            32..42 => (before, spaced),
            42..58 => (range, bytes[piece(rng, bytes)].to_vec()),
            58..66 => (before, bytes[piece(rng, bytes)].to_vec()),
            66..74 => (range, other[piece(rng, other)].to_vec()),
            74..80 => (before, other[piece(rng, other)].to_vec()),
            80..86 => (one_byte, vec![rng.u8(..)]),
            86..94 => {
                let step = rng.choice([1, 2, 0x20, 0x80, 0xff]).unwrap_or(1);
                (one_byte.clone(), bytes[one_byte].iter().map(|it| it.wrapping_add(step)).collect())
            }
            94..97 => (range.start..bytes.len(), Vec::new()),
            // Deep nesting and long chains.
            _ => {
                let unit = if rng.bool() { &spaced[1..] } else { &bytes[range] };
                let most = LONGEST_INPUT / unit.len().max(1) + 1;
                let scale = 2 << rng.u32(..15);
                (before, unit.repeat(rng.usize(1..scale).min(most)))
            }
        }
    }
}

/// A word, a few words, a line or a few bytes.
fn piece(rng: &mut Rng, bytes: &[u8]) -> Range<usize> {
    let at = rng.usize(..=bytes.len());
    let around = |inside: fn(&u8) -> bool| {
        let back = bytes[..at].iter().rev().take_while(|byte| inside(byte)).count();
        at - back..at + bytes[at..].iter().take_while(|byte| inside(byte)).count()
    };
    match rng.u32(..8) {
        0..3 => around(u8::is_ascii_alphanumeric),
        3 => around(|byte| !byte.is_ascii_whitespace()),
        4 => around(|byte| !b"(),;\n".contains(byte)),
        5 | 6 => around(|&byte| byte != b'\n'),
        _ => at..bytes.len().min(at + rng.usize(1..12)),
    }
}
