//! A formula as it was read.

use crate::numerics::insert_sorted;
use crate::simd::{Binary, Law, Unary};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Variable {
    Position(usize),
    Velocity(usize),
    /// In a stochastic gradient, the coordinate whose component is being computed.
    Own,
    /// In a stochastic gradient, the true gradient's component.
    Grad,
    /// In a loss, a column of the table.
    Column(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Function {
    Unary(Unary),
    Binary(Binary),
    LogBase(u8),
    Draw(Law),
}

/// Sums and products are lists, so that only real nesting makes the tree deep.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(f64),
    Pi,
    E,
    Variable {
        name: String,
        meaning: Variable,
    },
    Negate(Box<Expr>),
    /// Terms, each with whether it is subtracted. The first never is.
    Sum(Vec<(bool, Expr)>),
    /// Factors, each with whether it divides. The first never does.
    Product(Vec<(bool, Expr)>),
    Power(Box<Expr>, Box<Expr>),
    Call(Function, Vec<Expr>),
}

impl Expr {
    /// Visits this expression and all its parts.
    pub fn walk(&self, visit: &mut dyn FnMut(&Expr)) {
        visit(self);
        match self {
            Self::Negate(inner) => inner.walk(visit),
            Self::Sum(parts) | Self::Product(parts) => {
                parts.iter().for_each(|part| part.1.walk(visit))
            }
            Self::Power(base, exponent) => {
                [base, exponent].iter().for_each(|part| part.walk(visit))
            }
            Self::Call(_, arguments) => arguments.iter().for_each(|part| part.walk(visit)),
            Self::Number(_) | Self::Pi | Self::E | Self::Variable { .. } => {}
        }
    }

    /// Whether it names no variable.
    pub fn is_constant(&self) -> bool {
        let mut is_constant = true;
        self.walk(&mut |part| is_constant &= !matches!(part, Self::Variable { .. }));
        is_constant
    }

    /// The columns named, in ascending order.
    pub fn columns(&self) -> Vec<usize> {
        let mut columns = Vec::new();
        self.walk(&mut |part| {
            if let Self::Variable {
                meaning: Variable::Column(index),
                ..
            } = part
            {
                insert_sorted(&mut columns, *index);
            }
        });
        columns
    }

    /// The highest coordinate named, counting from 1.
    pub fn dimension(&self) -> usize {
        let mut dimension = 0;
        self.walk(&mut |part| {
            if let Self::Variable {
                meaning: Variable::Position(i) | Variable::Velocity(i),
                ..
            } = part
            {
                dimension = dimension.max(i + 1);
            }
        });
        dimension
    }
}
