//! Compiles formulas. What is the same for every chain is worked out here, and the rest left to instructions.

use super::{Compiler, term};
use crate::scheme::instruction::{Instruction, Operand, Term};
use crate::scheme::language::{Function, Node, NodeId, ScalarRegister, VectorRegister};
use crate::simd::{Binary, FrictionFunction, Unary};

/// Adds `new` to a term of the same operand, if there is one.
fn add_term(terms: &mut Vec<Term>, new: Term) {
    match terms
        .iter_mut()
        .find(|old| old.operand == new.operand && old.per_chain == new.per_chain)
    {
        Some(old) => old.coefficient += new.coefficient,
        None => terms.push(new),
    }
}

impl Compiler<'_> {
    pub(super) fn arithmetic(
        &mut self,
        operator: Binary,
        operands: [ScalarRegister; 2],
    ) -> ScalarRegister {
        let target = self.new_scalar(0.0);
        self.instructions.push(Instruction::Arithmetic {
            operator,
            operands,
            target,
        });
        target
    }

    fn unary(&mut self, operator: Unary, argument: ScalarRegister) -> ScalarRegister {
        let target = self.new_scalar(0.0);
        self.instructions.push(Instruction::Unary {
            operator,
            argument,
            target,
        });
        target
    }

    fn times(&mut self, factor: f64, register: ScalarRegister) -> ScalarRegister {
        let factor = self.new_scalar(factor);
        self.arithmetic(Binary::Mul, [factor, register])
    }

    /// A function of a scalar `t` that differs by chain.
    fn call(&mut self, function: Function, t: ScalarRegister) -> ScalarRegister {
        let gamma = self.parameters.dynamics.gamma;
        // The rest are a function of γt, times a power of t.
        let (function, power) = match function {
            Function::Sqrt => return self.unary(Unary::Sqrt, t),
            Function::Exp => return self.unary(Unary::Exp, t),
            Function::Decay => {
                let exponent = self.times(-gamma, t);
                return self.unary(Unary::Exp, exponent);
            }
            Function::DecayIntegral => (FrictionFunction::Phi1, 1),
            Function::DecayDoubleIntegral => (FrictionFunction::Phi2, 2),
            Function::ResidualVariance => (FrictionFunction::Residual, 3),
            Function::WeightOfH | Function::WeightOfK => {
                unreachable!("H and K are taken over a time that is the same for every chain")
            }
        };
        let argument = self.times(gamma, t);
        let target = self.new_scalar(0.0);
        self.instructions.push(Instruction::Friction {
            function,
            argument,
            target,
        });
        (0..power).fold(target, |product, _| {
            self.arithmetic(Binary::Mul, [product, t])
        })
    }

    /// The register that will hold a scalar formula's value.
    pub(super) fn scalar(&mut self, node: NodeId) -> ScalarRegister {
        let is_constant = self.program.is_constant(node);
        match self.program.nodes[node] {
            Node::Scalar(register) => register,
            Node::Binary(operator, left, right) if !is_constant => {
                let operands = [self.scalar(left), self.scalar(right)];
                self.arithmetic(operator, operands)
            }
            Node::Call(function, argument) if !is_constant => {
                let argument = self.scalar(argument);
                self.call(function, argument)
            }
            _ => self.new_scalar(self.constant(node)),
        }
    }

    /// The register that will hold a vector formula's value.
    pub(super) fn vector(&mut self, node: NodeId) -> VectorRegister {
        if let Node::Vector(register) = self.program.nodes[node] {
            return self.filled(register);
        }
        let terms = self.terms(node);
        let target = self.new_vector();
        self.instructions
            .push(Instruction::Combine { target, terms });
        target
    }

    /// `register`, which is filled first if it only stands for noise.
    pub(super) fn filled(&mut self, register: VectorRegister) -> VectorRegister {
        if self.noise.contains_key(&register) {
            let terms = self.terms_of_register(register);
            self.instructions.push(Instruction::Combine {
                target: register,
                terms,
            });
        }
        register
    }

    fn terms_of_register(&self, register: VectorRegister) -> Vec<Term> {
        let of_normal = |&(coefficient, number): &(f64, usize)| Term {
            coefficient,
            per_chain: None,
            operand: Operand::Normal(number),
        };
        match self.noise.get(&register) {
            Some(normals) => normals.iter().map(of_normal).collect(),
            None => vec![term(1.0, register)],
        }
    }

    /// A vector formula, multiplied out.
    pub(super) fn terms(&mut self, node: NodeId) -> Vec<Term> {
        match self.program.nodes[node] {
            Node::Vector(register) => self.terms_of_register(register),
            Node::Binary(Binary::Mul, scalar, vector) => self.scaled(vector, Binary::Mul, scalar),
            Node::Binary(Binary::Div, vector, scalar) => self.scaled(vector, Binary::Div, scalar),
            Node::Binary(operator, left, right) => {
                let mut terms = self.terms(left);
                for new in self.terms(right) {
                    add_term(
                        &mut terms,
                        Term {
                            coefficient: operator.scalar(0.0, new.coefficient),
                            ..new
                        },
                    );
                }
                terms
            }
            scalar => unreachable!("the types of formulas keep {scalar:?} out of a vector's place"),
        }
    }

    /// The terms of `vector`, each multiplied or divided by `scalar`.
    fn scaled(&mut self, vector: NodeId, operator: Binary, scalar: NodeId) -> Vec<Term> {
        let mut terms = self.terms(vector);
        if self.program.is_constant(scalar) {
            let factor = self.constant(scalar);
            terms
                .iter_mut()
                .for_each(|term| term.coefficient = operator.scalar(term.coefficient, factor));
            return terms;
        }
        let factor = self.scalar(scalar);
        for term in &mut terms {
            if term.per_chain.is_none() && operator == Binary::Mul {
                term.per_chain = Some(factor);
                continue;
            }
            let before = term.per_chain.unwrap_or_else(|| self.new_scalar(1.0));
            term.per_chain = Some(self.arithmetic(operator, [before, factor]));
        }
        terms
    }
}
