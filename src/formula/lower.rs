//! From an expression to the graph. Logarithms and quotients of exponentials are rewritten on the
//! way, so that `log(1 + exp(800))`, a mixture of far-apart Gaussians and their gradients stay finite.

use std::f64::consts::{E, LN_2, PI};

use super::expr::{Expr, Function, Variable};
use super::graph::{Graph, Id, Input};
use crate::simd::{Binary, Law, Unary};

pub struct Lowering<'a> {
    graph: &'a mut Graph,
    /// For a stochastic gradient: the coordinate, and the true gradient's component along it.
    component: Option<(usize, Id)>,
    /// The law of each call of `uniform` or `normal`. Call k reads `Input::Extra(first_draw + k)`.
    pub draws: Vec<Law>,
    first_draw: usize,
    /// For a loss: the table's columns that are its extra inputs.
    columns: &'a [usize],
}

/// Whether `expr` is positive by its form alone, and if so whether an exponential is part of it.
fn positive_with_exponential(expr: &Expr) -> Option<bool> {
    let all = |parts: &[(bool, Expr)]| {
        parts.iter().try_fold(false, |any, part| {
            Some(positive_with_exponential(&part.1)? | any)
        })
    };
    match expr {
        Expr::Number(value) => (*value > 0.0).then_some(false),
        Expr::Pi | Expr::E => Some(false),
        Expr::Call(Function::Unary(Unary::Exp | Unary::Cosh | Unary::Sigmoid), _) => Some(true),
        Expr::Call(Function::Unary(Unary::Sqrt), inner) => positive_with_exponential(&inner[0]),
        Expr::Sum(terms) if terms.iter().all(|term| !term.0) => all(terms),
        Expr::Product(factors) => all(factors),
        Expr::Power(base, exponent) => positive_with_exponential(base)
            .map(|inside| inside || **base == Expr::E || !matches!(**exponent, Expr::Number(_))),
        _ => None,
    }
}

pub(super) fn is_positive(expr: &Expr) -> bool {
    positive_with_exponential(expr).is_some()
}

pub(super) fn may_overflow(expr: &Expr) -> bool {
    positive_with_exponential(expr) == Some(true)
}

impl<'a> Lowering<'a> {
    pub fn new(graph: &'a mut Graph) -> Self {
        Self {
            graph,
            component: None,
            draws: Vec::new(),
            first_draw: 0,
            columns: &[],
        }
    }

    pub fn with_columns(graph: &'a mut Graph, columns: &'a [usize]) -> Self {
        Self {
            columns,
            ..Self::new(graph)
        }
    }

    pub fn for_component(
        graph: &'a mut Graph,
        coordinate: usize,
        gradient: Id,
        first_draw: usize,
    ) -> Self {
        Self {
            component: Some((coordinate, gradient)),
            first_draw,
            ..Self::new(graph)
        }
    }

    pub fn lower(&mut self, expr: &Expr) -> Id {
        match expr {
            Expr::Number(value) => self.graph.constant(*value),
            Expr::Pi => self.graph.constant(PI),
            Expr::E => self.graph.constant(E),
            Expr::Variable { meaning, .. } => self.variable(*meaning),
            Expr::Negate(inner) => {
                let inner = self.lower(inner);
                self.graph.scale(-1.0, inner)
            }
            Expr::Sum(terms) => self.fold(terms, Self::lower, [Binary::Add, Binary::Sub]),
            Expr::Product(factors) if factors.iter().any(|f| f.0 && may_overflow(&f.1)) => {
                self.quotient(factors)
            }
            Expr::Product(factors) => self.fold(factors, Self::lower, [Binary::Mul, Binary::Div]),
            Expr::Power(base, exponent) => {
                let (base, exponent) = (self.lower(base), self.lower(exponent));
                self.graph.binary(Binary::Pow, base, exponent)
            }
            Expr::Call(function, arguments) => self.call(*function, arguments),
        }
    }

    fn variable(&mut self, variable: Variable) -> Id {
        match (variable, self.component) {
            (Variable::Position(i), _) | (Variable::Own, Some((i, _))) => {
                self.graph.input(Input::Position(i))
            }
            (Variable::Velocity(i), _) => self.graph.input(Input::Velocity(i)),
            (Variable::Column(index), _) => self.graph.input(Input::Extra(
                self.columns.partition_point(|&used| used < index),
            )),
            (Variable::Grad, Some((_, gradient))) => gradient,
            (Variable::Own | Variable::Grad, None) => self.graph.constant(f64::NAN),
        }
    }

    fn fold(
        &mut self,
        parts: &[(bool, Expr)],
        each: fn(&mut Self, &Expr) -> Id,
        ops: [Binary; 2],
    ) -> Id {
        let first = each(self, &parts[0].1);
        parts[1..].iter().fold(first, |total, (inverse, part)| {
            let part = each(self, part);
            self.graph.binary(ops[usize::from(*inverse)], total, part)
        })
    }

    /// A product whose exponential factors are combined as logarithms.
    fn quotient(&mut self, factors: &[(bool, Expr)]) -> Id {
        let (mut plain, mut log) = (self.graph.constant(1.0), self.graph.constant(0.0));
        for (divides, factor) in factors {
            if may_overflow(factor) {
                let term = self.log_of_positive(factor);
                log =
                    self.graph
                        .binary(if *divides { Binary::Sub } else { Binary::Add }, log, term);
            } else {
                let factor = self.lower(factor);
                plain = self.graph.binary(
                    if *divides { Binary::Div } else { Binary::Mul },
                    plain,
                    factor,
                );
            }
        }
        let exponential = self.graph.unary(Unary::Exp, log);
        self.graph.mul(plain, exponential)
    }

    fn call(&mut self, function: Function, arguments: &[Expr]) -> Id {
        let argument = &arguments[0];
        match function {
            Function::Unary(Unary::Log) => self.log_of_positive(argument),
            Function::LogBase(base) => {
                let log = self.log_of_positive(argument);
                let divisor = self.graph.constant(if base == 2 {
                    LN_2
                } else {
                    libm::log(base.into())
                });
                self.graph.div(log, divisor)
            }
            Function::Unary(Unary::Log1p) if may_overflow(argument) => {
                let log = self.log_of_positive(argument);
                self.graph.unary(Unary::Softplus, log)
            }
            Function::Unary(op) => self.apply(op, argument),
            Function::Binary(op) => {
                let (a, b) = (self.lower(argument), self.lower(&arguments[1]));
                self.graph.binary(op, a, b)
            }
            Function::Draw(law) => {
                let (offset, second) = (self.lower(argument), self.lower(&arguments[1]));
                let draw = self
                    .graph
                    .input(Input::Extra(self.first_draw + self.draws.len()));
                self.draws.push(law);
                let spread = if law == Law::Uniform {
                    self.graph.sub(second, offset)
                } else {
                    second
                };
                let scaled = self.graph.mul(spread, draw);
                self.graph.add(offset, scaled)
            }
        }
    }

    fn apply(&mut self, op: Unary, argument: &Expr) -> Id {
        let argument = self.lower(argument);
        self.graph.unary(op, argument)
    }

    fn log_of_positive(&mut self, expr: &Expr) -> Id {
        if !may_overflow(expr) {
            return self.apply(Unary::Log, expr);
        }
        match expr {
            Expr::Sum(terms) => self.fold(terms, Self::log_of_positive, [Binary::LogAddExp; 2]),
            Expr::Product(factors) => {
                self.fold(factors, Self::log_of_positive, [Binary::Add, Binary::Sub])
            }
            Expr::Power(base, exponent) => {
                let (log, exponent) = (self.log_of_positive(base), self.lower(exponent));
                self.graph.mul(exponent, log)
            }
            Expr::Call(Function::Unary(Unary::Exp), inner) => self.lower(&inner[0]),
            Expr::Call(Function::Unary(Unary::Cosh), inner) => {
                self.apply(Unary::LogCosh, &inner[0])
            }
            Expr::Call(Function::Unary(Unary::Sqrt), inner) => {
                let log = self.log_of_positive(&inner[0]);
                self.graph.scale(0.5, log)
            }
            Expr::Call(Function::Unary(Unary::Sigmoid), inner) => {
                let softplus =
                    self.apply(Unary::Softplus, &Expr::Negate(Box::new(inner[0].clone())));
                self.graph.scale(-1.0, softplus)
            }
            _ => self.apply(Unary::Log, expr),
        }
    }
}
