//! Expressions that yield numbers: any number, a truth value, or one within a range.

use super::Generator;
use super::features::Feature;
use super::scope::Kind;
use crate::oracle::tree::Operator::{self, *};
use crate::oracle::tree::{Dialect, Expression, conditional, plus};

impl Generator {
    pub(super) fn constant(&mut self) -> i64 {
        let word = self.program.word;
        if !self.sometimes(Feature::ExtremeNumbers, 35) {
            return self.rng.i64(-9..100);
        }
        let base = match self.rng.u32(..5) {
            0 => word.max().into(),
            1 => word.min().into(),
            2 => 0,
            3 => 1_i128 << self.rng.u32(..word.bits),
            _ => self.rng.i64(..).into(),
        };
        word.wrap(base + self.pick(&[-1, 0, 0, 1]))
    }

    /// An expression with this value, which the optimiser may be unable to work out.
    pub(super) fn disguised(&mut self, value: i64) -> Expression {
        if self.sometimes(Feature::OpaqueNumbers, 40) {
            Add.of(self.service(super::Service::OpaqueZero), value)
        } else {
            value.into()
        }
    }

    pub(super) fn number(&mut self, depth: u32) -> Expression {
        let (compound, inner) = (u32::from(depth > 0), depth.saturating_sub(1));
        let may_call = compound * u32::from(!self.context.without_calls);
        let made = self.choose(&[
            (3, &|this| {
                let value = this.constant();
                Some(this.disguised(value))
            }),
            (6, &|this| Some(this.find(|known, _| known.holds_number())?.variable.into())),
            (compound * 6, &|this| this.readable_place(inner)),
            (compound * 9, &|this| {
                let operator = this.operator();
                Some(operator.of(this.number(inner), this.right_operand(operator, inner)))
            }),
            (compound, &|this| Some(this.monadic(inner))),
            (compound, &|this| Some(this.relation(inner))),
            (compound, &|this| {
                Some(conditional(this.condition(inner), this.number(inner), this.number(inner)))
            }),
            (compound * self.weight(Feature::Distances, 2), &Self::distance),
            (compound * self.weight(Feature::Floats, 2), &|this| Some(this.fixed_real(depth))),
            (may_call * 3, &|this| this.pure_call(Kind::Number)),
            (may_call * self.weight(Feature::Valofs, 1), &Self::valof),
        ]);
        made.expect("a constant is always possible")
    }

    pub(super) fn operator(&mut self) -> Operator {
        if self.sometimes(Feature::Division, 25) {
            self.pick(&[Divide, Remainder])
        } else if self.sometimes(Feature::Shifts, 25) {
            self.pick(&[ShiftLeft, ShiftRight])
        } else {
            self.pick(&[Add, Add, Add, Subtract, Subtract, Multiply, And, Or, Eqv, Neqv])
        }
    }

    pub(super) fn right_operand(&mut self, operator: Operator, depth: u32) -> Expression {
        let bits = i64::from(self.program.word.bits);
        match operator {
            Divide | Remainder if self.percent(40) => Or.of(self.number(depth), 1),
            Divide | Remainder => {
                let (any, min) = (self.constant(), self.program.word.min());
                let divisor = self.pick(&[-1, -1, 2, 8, -4, min, if any == 0 { 1 } else { any }]);
                self.disguised(divisor)
            }
            ShiftLeft | ShiftRight => match self.rng.u32(..4) {
                0 if self.program.dialect != Dialect::Modern => self.number(depth),
                0 | 1 => self.index(0, 2 * bits, depth),
                _ => {
                    let any = self.rng.i64(0..bits);
                    let count = self.pick(&[0, 1, any, any, bits - 1, bits, bits + 1, 256]);
                    self.disguised(count)
                }
            },
            _ => self.number(depth),
        }
    }

    fn monadic(&mut self, depth: u32) -> Expression {
        let operand = Box::new(self.number(depth));
        match self.rng.u32(..3) {
            0 if !self.is_tx2() => Expression::Abs(operand),
            1 => Expression::Not(operand),
            _ => Expression::Negate(operand),
        }
    }

    pub(super) fn relational_operator(&mut self) -> Operator {
        self.pick(&[Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual])
    }

    fn relation(&mut self, depth: u32) -> Expression {
        if self.sometimes(Feature::Floats, 35) {
            return self.relation_of_reals();
        }
        let relation = self.relational_operator();
        let left = self.number(depth);
        match left {
            // True or false for every number, unless the sum wraps.
            Expression::Name(name) if self.percent(15) => relation.of(plus(name, 1), name),
            _ => relation.of(left, self.number(depth)),
        }
    }

    pub(super) fn condition(&mut self, depth: u32) -> Expression {
        let (compound, inner) = (u32::from(depth > 0), depth.saturating_sub(1));
        let made = self.choose(&[
            (6, &|this| Some(this.relation(depth))),
            (3, &|this| Some(Equal.of(And.of(this.number(depth), 1), 0))),
            (1, &|this| Some(this.number(depth))),
            (self.weight(Feature::ProcedureValues, 1), &Self::procedure_comparison),
            (compound, &|this| Some(Expression::Not(Box::new(this.condition(inner))))),
            (compound * 2, &|this| {
                Some(this.pick(&[And, Or]).of(this.condition(inner), this.condition(inner)))
            }),
        ]);
        made.expect("a relation is always possible")
    }

    /// A number from `low` to `high`, which often reaches one of them.
    pub(super) fn index(&mut self, low: i64, high: i64, depth: u32) -> Expression {
        let (varied, inner) = (u32::from(high > low), depth.saturating_sub(1));
        let compound = varied * u32::from(depth > 0);
        let may_call = compound * u32::from(!self.context.without_calls);
        let made = self.choose(&[
            (5, &|this| Some(this.rng.i64(low..=high).into())),
            (varied * 14, &|this| this.index_variable(low, high)),
            (varied * 3, &|this| {
                let mask = this.rng.i64(1..=high - low);
                Some(plus(And.of(this.number(inner), mask), this.pick(&[low, high - mask])))
            }),
            (compound, &|this| {
                let (one, other) = (this.index(low, high, inner), this.index(low, high, inner));
                Some(conditional(this.condition(inner), one, other))
            }),
            (compound, &|this| {
                let split = this.rng.i64(0..=high - low);
                let left = this.index(low, high - split, inner);
                Some(match this.rng.bool() {
                    true => Add.of(left, this.index(0, split, inner)),
                    false => Subtract.of(left, this.index(-split, 0, inner)),
                })
            }),
            (compound, &|this| {
                let factor = this.pick(&[2, 3, -1, -2_i64]);
                let scaled = Multiply.of(this.index(0, (high - low) / factor.abs(), inner), factor);
                Some(plus(scaled, if factor > 0 { low } else { high }))
            }),
            (may_call * 2, &|this| this.pure_call(Kind::Index(low, high))),
            (varied * self.weight(Feature::UnprovedIndexes, 5), &|this| {
                Some(plus(this.obscure_index(high - low, inner), low))
            }),
        ]);
        made.expect("a constant is always possible")
    }

    fn index_variable(&mut self, low: i64, high: i64) -> Option<Expression> {
        let fits = |kind| matches!(kind, Kind::Index(from, to) if to - from <= high - low);
        let known = self.find(|known, _| fits(known.kind))?;
        let Kind::Index(from, to) = known.kind else { return None };
        Some(match self.rng.u32(..6) {
            0 => Subtract.of(high + from, known.variable),
            1 | 2 => plus(known.variable, high - to),
            _ => plus(known.variable, low - from),
        })
    }

    /// A number from 0 to `most`, which is at least 1.
    fn obscure_index(&mut self, most: i64, depth: u32) -> Expression {
        let (number, word) = (self.number(depth), self.program.word);
        match self.rng.u32(..5) {
            // The remainder of a negative number is negative.
            0 => plus(Remainder.of(number, most / 2 + 1), most / 2),
            1 => Remainder.of(ShiftRight.of(number, 1), most + 1),
            2 => ShiftRight.of(number, i64::from(word.bits - (most + 1).ilog2())),
            // This sum is small only because it wraps.
            3 => Add.of(Add.of(Add.of(And.of(number, most), word.max()), word.max()), 2),
            _ => {
                let index = self.rng.i64(0..=most);
                self.disguised(index)
            }
        }
    }
}
