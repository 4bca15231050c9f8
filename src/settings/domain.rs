//! The setting `domain`: reflecting walls and periodic coordinates.

use super::values::ANY;
use crate::error::{Error, Result, excerpt};
use crate::formula::{self, Expr, Relation, Scope};
use crate::text::{brief, shortest};

const HOW_TO_WRITE: &str = "Write x > 0, 0 < x2 < 1 or x mod 2pi, with semicolons between them.";

/// Where one coordinate lives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bounds {
    Free,
    /// Reflecting walls. One of them may be at infinity.
    Walls([f64; 2]),
    /// A circle of this length, with values from 0 up to it.
    Periodic(f64),
}

impl Bounds {
    pub fn range(self) -> [f64; 2] {
        match self {
            Self::Free => [f64::NEG_INFINITY, f64::INFINITY],
            Self::Walls(walls) => walls,
            Self::Periodic(period) => [0.0, period],
        }
    }

    pub fn is_finite(self) -> bool {
        self.range().iter().all(|end| end.is_finite())
    }

    /// The point of the domain that `x` stands for, if there is one.
    pub fn place(self, x: f64) -> Option<f64> {
        let [low, high] = self.range();
        match self {
            Self::Periodic(period) => Some(x - period * (x / period).floor()),
            _ => (low..=high).contains(&x).then_some(x),
        }
    }
}

/// The bounds of each coordinate.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Domain(Vec<Bounds>);

impl Domain {
    pub fn read(text: &str, scope: &Scope) -> Result<Self> {
        let mut domain = Self::default();
        // A form writes the spaces round `mod` as pluses.
        let text = text
            .to_lowercase()
            .replace("+mod+", " mod ")
            .replace("\\bmod", " mod ");
        for (_, statement) in formula::statements(&text) {
            let (coordinate, bounds) = restriction(statement.trim(), scope)?;
            domain.restrict(coordinate, bounds, statement.trim())?;
        }
        Ok(domain)
    }

    fn restrict(&mut self, coordinate: usize, bounds: Bounds, statement: &str) -> Result<()> {
        let statement = excerpt(statement);
        self.0
            .resize(self.0.len().max(coordinate + 1), Bounds::Free);
        let both = match (self.0[coordinate], bounds) {
            (Bounds::Free, bounds) => bounds,
            (Bounds::Walls(old), Bounds::Walls(new)) => {
                Bounds::Walls([old[0].max(new[0]), old[1].min(new[1])])
            }
            _ => {
                return Err(Error::new(format!(
                    "`{statement}`: a periodic coordinate can have no other bounds."
                )));
            }
        };
        let [low, high] = both.range();
        if low >= high {
            return Err(Error::new(format!(
                "With `{statement}` the domain is empty: nothing lies above {} and below {}.",
                brief(low),
                brief(high)
            )));
        }
        self.0[coordinate] = both;
        Ok(())
    }

    pub fn of(&self, coordinate: usize) -> Bounds {
        self.0.get(coordinate).copied().unwrap_or(Bounds::Free)
    }

    /// The coordinates that are not free, each with its bounds.
    pub fn bounded(&self) -> impl Iterator<Item = (usize, Bounds)> + '_ {
        self.0
            .iter()
            .copied()
            .enumerate()
            .filter(|&(_, bounds)| bounds != Bounds::Free)
    }

    pub fn is_free(&self) -> bool {
        self.0.is_empty()
    }

    /// The highest coordinate that it names, counting from 1.
    pub fn dimension(&self) -> usize {
        self.0.len()
    }

    /// How it was read, as text that reads the same. `name` gives each coordinate's.
    pub fn describe(&self, name: impl Fn(usize) -> String) -> String {
        let describe = |(i, bounds): (usize, Bounds)| {
            let [low, high] = bounds.range().map(shortest);
            match bounds {
                Bounds::Periodic(_) => format!("{} mod {high}", name(i)),
                _ if bounds.is_finite() => format!("{low} < {} < {high}", name(i)),
                _ if bounds.range()[0].is_finite() => format!("{} > {low}", name(i)),
                _ => format!("{} < {high}", name(i)),
            }
        };
        self.bounded().map(describe).collect::<Vec<_>>().join("; ")
    }
}

/// The coordinate that one statement is about, and its bounds.
fn restriction(statement: &str, scope: &Scope) -> Result<(usize, Bounds)> {
    let unreadable = || {
        Error::new(format!(
            "`{}` does not bound one coordinate by numbers. {HOW_TO_WRITE}",
            excerpt(statement)
        ))
    };
    let number = |expr: &Expr| {
        expr.value()
            .filter(|value| (ANY[0]..=ANY[1]).contains(value))
            .ok_or_else(unreadable)
    };
    if let Some((coordinate, period)) = statement.split_once(" mod ").or(statement.split_once('%'))
    {
        let coordinate = formula::parse(coordinate, scope)?
            .as_position()
            .ok_or_else(unreadable)?;
        return Ok((
            coordinate,
            Bounds::Periodic(number(&formula::parse(period, scope)?)?),
        ));
    }
    let Expr::Comparison(first, links) = formula::parse(statement, scope)? else {
        return Err(unreadable());
    };
    let mut coordinate = None;
    let mut walls = Bounds::Free.range();
    let mut left = &*first;
    for (relation, right) in &links {
        let (lesser, greater) = match relation {
            Relation::Less | Relation::AtMost => (left, right),
            Relation::Greater | Relation::AtLeast => (right, left),
            Relation::Equal | Relation::Unequal => return Err(unreadable()),
        };
        let bounded = match (lesser.as_position(), greater.as_position()) {
            (Some(bounded), _) => {
                walls[1] = walls[1].min(number(greater)?);
                bounded
            }
            (_, Some(bounded)) => {
                walls[0] = walls[0].max(number(lesser)?);
                bounded
            }
            _ => return Err(unreadable()),
        };
        if *coordinate.get_or_insert(bounded) != bounded {
            return Err(unreadable());
        }
        left = right;
    }
    Ok((coordinate.ok_or_else(unreadable)?, Bounds::Walls(walls)))
}
