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

/// A term of a sum, or a factor of a product.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    /// Whether it is subtracted, or divides. The first part never is.
    pub is_inverse: bool,
    pub expr: Expr,
}

impl Part {
    pub fn direct(expr: Expr) -> Self {
        Self {
            is_inverse: false,
            expr,
        }
    }

    pub fn inverse(expr: Expr) -> Self {
        Self {
            is_inverse: true,
            expr,
        }
    }
}

/// Sums and products are lists, so that only real nesting makes the tree deep.
#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    Number(f64),
    Pi,
    E,
    Variable { name: String, meaning: Variable },
    Negate(Box<Expr>),
    Sum(Vec<Part>),
    Product(Vec<Part>),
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
                parts.iter().for_each(|part| part.expr.walk(visit))
            }
            Self::Power(base, exponent) => {
                [base, exponent].iter().for_each(|part| part.walk(visit))
            }
            Self::Call(_, arguments) => arguments.iter().for_each(|part| part.walk(visit)),
            Self::Number(_) | Self::Pi | Self::E | Self::Variable { .. } => {}
        }
    }

    /// What it means, if it is a single variable.
    pub fn as_variable(&self) -> Option<Variable> {
        match self {
            Self::Variable { meaning, .. } => Some(*meaning),
            _ => None,
        }
    }

    /// Whether it names no variable.
    pub fn is_constant(&self) -> bool {
        let mut is_constant = true;
        self.walk(&mut |part| is_constant &= part.as_variable().is_none());
        is_constant
    }

    /// The columns named, in ascending order.
    pub fn columns(&self) -> Vec<usize> {
        let mut columns = Vec::new();
        self.walk(&mut |part| {
            if let Some(Variable::Column(index)) = part.as_variable() {
                insert_sorted(&mut columns, index);
            }
        });
        columns
    }

    /// The highest coordinate named, counting from 1.
    pub fn dimension(&self) -> usize {
        let mut dimension = 0;
        self.walk(&mut |part| {
            if let Some(Variable::Position(i) | Variable::Velocity(i)) = part.as_variable() {
                dimension = dimension.max(i + 1);
            }
        });
        dimension
    }
}
