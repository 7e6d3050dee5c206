//! Operations that fault when their operands are unsuitable.

/// What an [`External::Check`](super::External::Check) tests, and what its call yields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Check {
    /// `(a, b)`: the sum, unless it overflows as a signed number.
    Add,
    /// `(a, b)`: the difference, likewise.
    Subtract,
    /// `(a, b)`: the product, likewise.
    Multiply,
    /// `(value, lower, upper)`: `value - lower`, if the value is within those signed bounds.
    Within,
    /// `(condition, details...)`: 0, unless the condition is 0. Only the details are reported.
    Holds,
}

const NAMES: [(&str, Check); 5] = [
    ("%add", Check::Add),
    ("%subtract", Check::Subtract),
    ("%multiply", Check::Multiply),
    ("%within", Check::Within),
    ("%holds", Check::Holds),
];

impl Check {
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|entry| entry.1 == self).map_or("%unknown", |entry| entry.0)
    }

    pub fn named(name: &str) -> Option<Self> {
        NAMES.iter().find(|entry| entry.0 == name).map(|entry| entry.1)
    }
}
