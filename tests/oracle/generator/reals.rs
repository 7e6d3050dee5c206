//! Floating-point arithmetic, and the ways for its results to become cells.

use super::Generator;
use crate::oracle::tree::Operator::{Add, Divide, Multiply, Remainder, Subtract};
use crate::oracle::tree::{Expression, Real};

impl Generator {
    fn real(&mut self, depth: u32) -> Real {
        let (compound, inner) = (u32::from(depth > 0), depth.saturating_sub(1));
        let made = self.choose(&[
            (4, &|this| Some(Real::Float(Box::new(this.number(inner))))),
            // Small numbers spell subnormals and, if negative, NaNs.
            (2, &|this| Some(Real::Spelt(this.find(|known, _| known.holds_number())?.variable))),
            (compound * 9, &|this| {
                let operator =
                    this.pick(&[Add, Add, Subtract, Multiply, Multiply, Divide, Divide, Remainder]);
                Some(Real::Binary(operator, Box::new([this.real(inner), this.real(inner)])))
            }),
            (compound, &|this| Some(Real::Negate(Box::new(this.real(inner))))),
            (compound, &|this| Some(Real::Abs(Box::new(this.real(inner))))),
        ]);
        made.expect("FLOAT is always possible")
    }

    /// Only for a whole argument or assigned value, since in modern source it would make the
    /// operators around it floating.
    pub(super) fn bits_of_real(&mut self) -> Expression {
        Expression::Bits(self.real(2))
    }

    pub(super) fn fixed_real(&mut self, depth: u32) -> Expression {
        Expression::Fix(self.real(depth))
    }

    pub(super) fn relation_of_reals(&mut self) -> Expression {
        Expression::RealRelation(self.relational_operator(), [self.real(1), self.real(1)])
    }
}
