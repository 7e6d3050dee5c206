//! Optimisation levels.

/// What `-O` asks for. A program means the same at every level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    O0,
    O1,
    O2,
    O3,
    Os,
    Oz,
}

impl Level {
    /// Whether any optimisation is wanted.
    pub fn optimises(self) -> bool {
        self != Self::O0
    }

    /// Whether speed is worth more code.
    pub fn favours_speed(self) -> bool {
        matches!(self, Self::O2 | Self::O3)
    }

    /// Whether small code is worth some speed.
    pub fn favours_size(self) -> bool {
        matches!(self, Self::Os | Self::Oz)
    }
}
