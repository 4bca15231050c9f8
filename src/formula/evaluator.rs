//! Runs a tape over a block of chains.

use std::sync::Arc;

use super::tape::{Instruction, Slot, Tape};
use crate::simd::{LaneVector, Lanes, multiply_add, sin_or_cos};

/// The rows that a tape reads.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub position: &'a LaneVector,
    pub velocity: &'a LaneVector,
    pub extra: &'a LaneVector,
}

impl<'a> Inputs<'a> {
    /// For a tape that reads positions alone.
    pub fn at(position: &'a LaneVector) -> Self {
        Self {
            position,
            velocity: position,
            extra: position,
        }
    }
}

/// A tape with registers for a block of a given width.
pub struct Evaluator {
    tape: Arc<Tape>,
    registers: LaneVector,
    /// The results of the last run.
    pub outputs: LaneVector,
}

impl Evaluator {
    pub fn new(tape: &Arc<Tape>, lanes: usize) -> Self {
        let registers = LaneVector::filled(&tape.registers, lanes);
        Self {
            tape: Arc::clone(tape),
            registers,
            outputs: LaneVector::new(tape.outputs, lanes),
        }
    }

    #[inline(always)]
    fn banks<'a>(&'a self, inputs: Inputs<'a>) -> [&'a LaneVector; 5] {
        [
            inputs.position,
            inputs.velocity,
            inputs.extra,
            &self.registers,
            &self.outputs,
        ]
    }

    #[cfg_attr(not(target_arch = "wasm32"), inline(always))]
    pub fn run(&self, inputs: Inputs) -> &LaneVector {
        let banks = self.banks(inputs);
        let row = |Slot(bank, index): Slot| banks[bank].component(index);
        for instruction in &self.tape.instructions {
            match *instruction {
                Instruction::Copy(a, out) => row(out).copy_from(row(a)),
                Instruction::Unary(op, a, out) => op.apply(row(a), row(out)),
                Instruction::Binary(op, a, b, out) => op.apply(row(a), row(b), row(out)),
                Instruction::MultiplyAdd([a, b, c, out]) => {
                    multiply_add(row(a), row(b), row(c), row(out))
                }
                Instruction::SinOrCosAdd(op, [a, spare, addend, out]) => {
                    sin_or_cos(op, row(a), row(spare), Some(row(addend)), row(out))
                }
            }
        }
        &self.outputs
    }

    /// The first output. A formula that is just a variable is read in place.
    #[inline(always)]
    pub fn value<'a>(&'a self, inputs: Inputs<'a>) -> Lanes<'a> {
        match self.tape.instructions[..] {
            [Instruction::Copy(Slot(bank, index), _)] => self.banks(inputs)[bank].component(index),
            _ => self.run(inputs).component(0),
        }
    }
}
