//! One front end for each language. Each turns source text into cell IR, and uses no other.

pub mod algol68;
pub mod bcpl;
