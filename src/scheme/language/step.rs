//! Builds a program from the basic statements. Named moves, noise and reductions have files of their own.
//!
//! It keeps track of whether the gradient and the energy at the position are known, so that a method
//! asks for them wherever its formulas do, and none is evaluated twice at one point.

use std::cell::RefCell;

use super::expression::{Node, NodeId, Scalar, Vector};
use super::program::{Operation, Program, ScalarRegister, VectorRegister};
use crate::scheme::flow::Flow;

/// What is known of the gradient, or the energy, at the position.
#[derive(Clone, Copy, Default)]
pub(super) struct Known {
    /// Whether its register holds it now.
    pub is_current: bool,
    /// The statement that evaluated it at the position where the step began, if one did.
    first_statement: Option<usize>,
}

#[derive(Clone, Default)]
pub(super) struct Builder {
    pub program: Program,
    pub gradient: Known,
    pub energy: Known,
    pub energy_register: Option<ScalarRegister>,
    /// Whether the position has moved, or the gradient's register been used for another point.
    has_left_start: bool,
}

#[derive(Default)]
pub struct Step(pub(super) RefCell<Builder>);

impl Builder {
    fn position_moves(&mut self) {
        self.gradient.is_current = false;
        self.energy.is_current = false;
        self.has_left_start = true;
    }

    /// What is known once the next statement has evaluated something at the position.
    fn evaluated_next(&self, before: Known) -> Known {
        let at_start = (!self.has_left_start).then_some(self.program.step.len());
        Known {
            is_current: true,
            first_statement: before.first_statement.or(at_start),
        }
    }
}

impl Step {
    /// The program that `write` writes, for an iteration that lasts `leaps` steps of size h.
    pub fn build(leaps: u64, write: impl FnOnce(&Step)) -> Program {
        let step = Self::default();
        step.0.borrow_mut().program.leaps = leaps;
        write(&step);
        let Builder {
            mut program,
            gradient,
            energy,
            energy_register,
            ..
        } = step.0.into_inner();
        // What a step ends knowing, the next one need not evaluate: only the first step must.
        let carried = |known: Known| known.first_statement.filter(|_| known.is_current);
        let gradient = carried(gradient);
        let energy = carried(energy);
        program
            .carried_scalars
            .extend(energy_register.filter(|_| energy.is_some()));
        for (index, operation) in std::mem::take(&mut program.step).into_iter().enumerate() {
            match [gradient, energy].contains(&Some(index)) {
                true => program.start.push(operation),
                false => program.step.push(operation),
            }
        }
        program
    }

    pub(super) fn add_node(&self, node: Node) -> NodeId {
        let nodes = &mut self.0.borrow_mut().program.nodes;
        nodes.push(node);
        nodes.len() - 1
    }

    pub(super) fn push(&self, operation: Operation) {
        self.0.borrow_mut().program.step.push(operation);
    }

    pub(super) fn scalar(&self, node: Node) -> Scalar<'_> {
        Scalar {
            step: self,
            node: self.add_node(node),
        }
    }

    pub(super) fn vector(&self, register: VectorRegister) -> Vector<'_> {
        Vector {
            step: self,
            node: self.add_node(Node::Vector(register)),
        }
    }

    pub(super) fn new_vector(&self, name: &'static str) -> VectorRegister {
        let names = &mut self.0.borrow_mut().program.vector_names;
        names.push(name);
        VectorRegister::Named(names.len() - 1)
    }

    pub(super) fn new_scalar(&self, name: &'static str) -> ScalarRegister {
        let names = &mut self.0.borrow_mut().program.scalar_names;
        names.push(name);
        ScalarRegister(names.len() - 1)
    }

    /// The register that holds `value`: the one that it is, or a new one called `name`.
    pub(super) fn in_register(&self, name: &'static str, value: Vector) -> VectorRegister {
        let node = self.0.borrow().program.nodes[value.node];
        if let Node::Vector(register) = node {
            return register;
        }
        let target = self.new_vector(name);
        self.push(Operation::Set {
            target,
            value: value.node,
        });
        target
    }

    // What formulas are made of.

    pub fn number(&self, value: f64) -> Scalar<'_> {
        self.scalar(Node::Number(value))
    }

    /// The step size.
    pub fn h(&self) -> Scalar<'_> {
        self.scalar(Node::StepSize)
    }

    /// The friction.
    pub fn gamma(&self) -> Scalar<'_> {
        self.scalar(Node::Friction)
    }

    /// kT.
    pub fn temperature(&self) -> Scalar<'_> {
        self.scalar(Node::Temperature)
    }

    /// ρ = √(2γ kT), the strength of the noise on the velocity.
    pub fn rho(&self) -> Scalar<'_> {
        (2.0 * self.gamma() * self.temperature()).sqrt()
    }

    /// The position.
    pub fn x(&self) -> Vector<'_> {
        self.vector(VectorRegister::Position)
    }

    /// The velocity.
    pub fn v(&self) -> Vector<'_> {
        self.vector(VectorRegister::Velocity)
    }

    // Assignments.

    /// Keeps the present value of a formula under a name.
    pub fn define(&self, name: &'static str, value: Vector) -> Vector<'_> {
        let target = self.new_vector(name);
        self.push(Operation::Set {
            target,
            value: value.node,
        });
        self.vector(target)
    }

    pub fn define_scalar(&self, name: &'static str, value: Scalar) -> Scalar<'_> {
        let target = self.new_scalar(name);
        self.push(Operation::SetScalar {
            target,
            value: value.node,
        });
        self.scalar(Node::Scalar(target))
    }

    /// Gives a new value to `register`, which must be [`Self::x`], [`Self::v`] or a named vector.
    pub fn set(&self, register: Vector, value: Vector) {
        let Node::Vector(target) = self.0.borrow().program.nodes[register.node] else {
            panic!("only a register can be set");
        };
        self.push(Operation::Set {
            target,
            value: value.node,
        });
        if target == VectorRegister::Position {
            self.0.borrow_mut().position_moves();
        }
    }

    /// Gives a new value to `register`, which must be a named scalar.
    pub fn set_scalar(&self, register: Scalar, value: Scalar) {
        let Node::Scalar(target) = self.0.borrow().program.nodes[register.node] else {
            panic!("only a register can be set");
        };
        self.push(Operation::SetScalar {
            target,
            value: value.node,
        });
    }

    pub(super) fn flow(&self, flow: Flow, duration: Scalar) {
        if flow.uses_gradient() {
            self.update_gradient();
        }
        self.push(Operation::Flow {
            flow,
            duration: duration.node,
        });
        if flow.moves_position() {
            self.0.borrow_mut().position_moves();
        }
    }

    // State that outlives a step.

    /// Moves the statements that `write` writes to before the first step.
    fn at_start<T>(&self, write: impl FnOnce() -> T) -> T {
        let first = self.0.borrow().program.step.len();
        let result = write();
        let program = &mut self.0.borrow_mut().program;
        let written = program.step.split_off(first);
        program.start.extend(written);
        result
    }

    /// A vector that keeps its value from one step to the next. `initial` may draw, but not evaluate U.
    pub fn carried<'s>(
        &'s self,
        name: &'static str,
        initial: impl FnOnce() -> Vector<'s>,
    ) -> Vector<'s> {
        let target = self.new_vector(name);
        self.at_start(|| {
            self.push(Operation::Set {
                target,
                value: initial().node,
            })
        });
        self.0.borrow_mut().program.carried_vectors.push(target);
        self.vector(target)
    }

    /// The same for a scalar.
    pub fn carried_scalar<'s>(
        &'s self,
        name: &'static str,
        initial: impl FnOnce() -> Scalar<'s>,
    ) -> Scalar<'s> {
        let target = self.new_scalar(name);
        self.at_start(|| {
            self.push(Operation::SetScalar {
                target,
                value: initial().node,
            })
        });
        self.0.borrow_mut().program.carried_scalars.push(target);
        self.scalar(Node::Scalar(target))
    }

    // The potential.

    /// Makes the gradient's register hold ∇U at the position.
    pub(super) fn update_gradient(&self) {
        let builder = &mut *self.0.borrow_mut();
        if !builder.gradient.is_current {
            builder.gradient = builder.evaluated_next(builder.gradient);
            builder.program.step.push(Operation::Gradient {
                at: VectorRegister::Position,
            });
        }
    }

    /// ∇U at the present position.
    pub fn gradient(&self, name: &'static str) -> Vector<'_> {
        self.update_gradient();
        self.define(name, self.vector(VectorRegister::Gradient))
    }

    /// ∇U at another point.
    pub fn gradient_at(&self, name: &'static str, point: Vector) -> Vector<'_> {
        self.push(Operation::Gradient {
            at: self.in_register("y", point),
        });
        {
            let builder = &mut *self.0.borrow_mut();
            builder.gradient.is_current = false;
            builder.has_left_start = true;
        }
        self.define(name, self.vector(VectorRegister::Gradient))
    }

    /// Makes the energy's register hold U at the position, and returns that register.
    pub(super) fn update_energy(&self) -> ScalarRegister {
        let known_register = self.0.borrow().energy_register;
        let target = known_register.unwrap_or_else(|| self.new_scalar("U"));
        let builder = &mut *self.0.borrow_mut();
        builder.energy_register = Some(target);
        if !builder.energy.is_current {
            builder.energy = builder.evaluated_next(builder.energy);
            builder.program.step.push(Operation::Energy { target });
        }
        target
    }

    /// Makes the next use of the gradient at the position evaluate it again. A stochastic one is then drawn afresh.
    pub fn forget_gradient(&self) {
        self.0.borrow_mut().gradient.is_current = false;
    }
}
