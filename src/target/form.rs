//! Where a build's code may be loaded, and which targets allow each choice.

use super::Target;
use crate::base::cell::CellFormat;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    /// An executable at the address that the linker chose.
    Fixed,
    /// An executable that the system may put anywhere.
    Pie,
    /// A library that is loaded into another program.
    Shared,
}

impl Target {
    /// This target, making code of another form. The error is a message for the user.
    pub fn in_form(&self, form: Form, cell: CellFormat) -> Result<Self, String> {
        let (product, is_offered) = match (form, self.linker) {
            (Form::Fixed, _) => ("an executable at a fixed address", !self.is_always_pie()),
            (Form::Pie, linker) => {
                ("a position-independent executable", linker.is_none_or(|it| it.pie.is_some()))
            }
            (Form::Shared, linker) => {
                ("a shared library", linker.is_some_and(|it| it.shared.is_some()))
            }
        };
        if !is_offered {
            return Err(format!("`{}` cannot have {product}", self.name));
        }
        if form != Form::Fixed && cell.bits < self.pointer_bits {
            return Err(format!(
                "{product} may be loaded beyond the reach of {}-bit cells: use {} bits",
                cell.bits, self.pointer_bits
            ));
        }
        // A shared library has no signal handler to report an access to a guard page.
        let checks_native_stack = self.checks_native_stack || form == Form::Shared;
        Ok(Self { form, checks_native_stack, ..self.clone() })
    }

    pub fn is_shared_library(&self) -> bool {
        self.form == Form::Shared
    }
}
