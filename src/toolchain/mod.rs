//! What happens to a program once it is an object: linking, images, and running it.
//!
//! The runtime for every target is embedded, so a link needs only a linker. Tools are run
//! directly, never through a shell, and their failures are given in the user's terms.

mod board_object;
#[cfg(test)]
mod builtin_tests;
mod codes;
mod image;
mod link;
mod link_errors;
mod mspdebug;
mod run;
mod runtime;
mod script;
mod size;
mod tools;

pub use codes::CODES;
pub use image::{ImageFormat, image};
pub use link::{LinkJob, Log, check_can_link, link, static_library};
#[cfg(test)]
pub use run::capture;
pub use run::run;
pub use script::linker_script;
pub use size::size_report;
