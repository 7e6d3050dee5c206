//! Which warnings the user wants, and which of them should stop the build.

use super::{Code, Severity};
use std::collections::BTreeMap;

/// What to do with a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// Say nothing.
    Allow,
    /// Report it and go on.
    Warn,
    /// Make it an error.
    Deny,
}

/// A level for each warning. A setting for one code beats a setting for all.
#[derive(Clone, Debug, Default)]
pub struct WarningLevels {
    by_name: BTreeMap<String, Level>,
}

impl WarningLevels {
    /// The name that stands for every warning. Denying it does not turn on those given on request.
    pub const ALL: &str = "warnings";

    /// `name` is a code's name, or [`Self::ALL`].
    pub fn set(&mut self, name: &str, level: Level) {
        self.by_name.insert(name.to_owned(), level);
    }

    /// What to do with a diagnostic of this kind. An error is always denied.
    pub(crate) fn level(&self, code: &Code) -> Level {
        let own = self.by_name.get(code.name).copied();
        match (code.severity, own, self.by_name.get(Self::ALL).copied()) {
            (Severity::Error, ..) => Level::Deny,
            (_, Some(level), _) => level,
            (Severity::Warning, None, all) => all.unwrap_or(Level::Warn),
            (Severity::OnRequest, None, Some(Level::Warn)) => Level::Warn,
            (Severity::OnRequest, None, _) => Level::Allow,
        }
    }
}
