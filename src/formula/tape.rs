//! A graph flattened to instructions, each of which serves a whole block of chains.

use std::sync::Arc;

use super::graph::{Graph, Id, Input, Node, PerNode};
use crate::simd::{Binary, Unary};

/// Where a row lives: which of the evaluator's banks, and the index within it.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Slot(pub usize, pub usize);

const POSITION: usize = 0;
const VELOCITY: usize = 1;
const EXTRA: usize = 2;
const REGISTER: usize = 3;
const OUTPUT: usize = 4;

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Copy(Slot, Slot),
    Unary(Unary, Slot, Slot),
    Binary(Binary, Slot, Slot, Slot),
    /// A product and a sum, in one pass.
    MultiplyAdd([Slot; 4]),
    /// A sine or cosine and a sum: its argument, a spare register, the addend and the result.
    SinOrCosAdd(Unary, [Slot; 4]),
}

/// Joins a sum to the instruction before it, where that made one of its terms for it alone.
fn joined(
    before: Instruction,
    [a, b]: [Slot; 2],
    out: Slot,
    is_spent: impl Fn(Slot) -> bool,
) -> Option<Instruction> {
    let other = |term: Slot| {
        (is_spent(term) && (term == a) != (term == b)).then_some(if term == a { b } else { a })
    };
    match before {
        Instruction::Binary(Binary::Mul, p, q, term) => {
            Some(Instruction::MultiplyAdd([p, q, other(term)?, out]))
        }
        Instruction::Unary(op @ (Unary::Sin | Unary::Cos), x, term) => {
            Some(Instruction::SinOrCosAdd(op, [x, term, other(term)?, out]))
        }
        _ => None,
    }
}

pub struct Tape {
    pub(super) instructions: Vec<Instruction>,
    /// The value that each register starts with. A constant's register keeps it.
    pub(super) registers: Vec<f64>,
    pub(super) outputs: usize,
}

impl Tape {
    pub fn new(graph: &Graph, outputs: &[Id]) -> Arc<Self> {
        let mut last_use = PerNode::new(graph, outputs, 0);
        let order = last_use.order.clone();
        order.iter().for_each(|&id| {
            graph
                .node(id)
                .operands()
                .for_each(|operand| last_use[operand] = id)
        });
        outputs.iter().for_each(|&id| last_use[id] = Id::MAX);

        let (mut instructions, mut registers, mut free) = (Vec::new(), Vec::new(), Vec::new());
        let mut slots = PerNode::new(graph, outputs, Slot(REGISTER, 0));
        for &id in &order {
            let node = graph.node(id);
            for operand in node.operands() {
                let computed = graph.node(operand).operands().next().is_some();
                if computed && last_use[operand] == id && !free.contains(&slots[operand]) {
                    free.push(slots[operand]);
                }
            }
            let mut fresh = |value: f64| {
                registers.push(value);
                Slot(REGISTER, registers.len() - 1)
            };
            let slot = match node {
                Node::Constant(bits) => fresh(f64::from_bits(bits)),
                Node::Input(Input::Position(i)) => Slot(POSITION, i),
                Node::Input(Input::Velocity(i)) => Slot(VELOCITY, i),
                Node::Input(Input::Extra(i)) => Slot(EXTRA, i),
                _ => match outputs.iter().position(|&output| output == id) {
                    Some(index) => Slot(OUTPUT, index),
                    None => free.pop().unwrap_or_else(|| fresh(0.0)),
                },
            };
            match node {
                Node::Unary(op, a) => instructions.push(Instruction::Unary(op, slots[a], slot)),
                Node::Binary(op, a, b) => {
                    let is_spent = |term: Slot| {
                        [a, b]
                            .iter()
                            .any(|&operand| slots[operand] == term && last_use[operand] == id)
                    };
                    let before = instructions.last().filter(|_| op == Binary::Add);
                    let both = before
                        .and_then(|&before| joined(before, [slots[a], slots[b]], slot, is_spent));
                    instructions.truncate(instructions.len() - usize::from(both.is_some()));
                    instructions
                        .push(both.unwrap_or(Instruction::Binary(op, slots[a], slots[b], slot)));
                }
                _ => {}
            }
            slots[id] = slot;
        }
        for (index, &id) in outputs.iter().enumerate() {
            if slots[id] != Slot(OUTPUT, index) {
                instructions.push(Instruction::Copy(slots[id], Slot(OUTPUT, index)));
            }
        }
        Arc::new(Self {
            instructions,
            registers,
            outputs: outputs.len(),
        })
    }

    /// A rough cost for one lane, in units of an addition.
    pub fn cost(&self) -> f64 {
        let cost = |instruction: &Instruction| match instruction {
            Instruction::Binary(Binary::Pow, ..) => 60.0,
            Instruction::Unary(op, ..) if op.is_lane_by_lane() => 40.0,
            Instruction::Unary(..)
            | Instruction::SinOrCosAdd(..)
            | Instruction::Binary(Binary::LogAddExp, ..) => 8.0,
            Instruction::MultiplyAdd(..) => 2.0,
            Instruction::Binary(..) | Instruction::Copy(..) => 1.0,
        };
        1.0 + self.instructions.iter().map(cost).sum::<f64>()
    }
}
