//! A method: a scheme, and the way that its gradient is estimated.

use super::Scheme;
use crate::error::Result;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gradient {
    Full,
    Stochastic,
}

impl Gradient {
    pub const ALL: &[Self] = &[Self::Full, Self::Stochastic];

    pub fn prefix(self) -> &'static str {
        match self {
            Self::Full => "",
            Self::Stochastic => "sg-",
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Method {
    pub scheme: Scheme,
    pub gradient: Gradient,
}

impl Method {
    pub fn named(name: &str) -> Result<Self> {
        let name = name.trim().to_lowercase().replace(['_', '–', '‑'], "-");
        let prefixed = Gradient::ALL.iter().rfind(|gradient| name.starts_with(gradient.prefix()));
        let gradient = prefixed.copied().unwrap_or(Gradient::Full);
        Ok(Self { scheme: Scheme::named(&name[gradient.prefix().len()..])?, gradient })
    }

    pub fn with_full_gradient(&self) -> Self {
        Self { scheme: self.scheme.clone(), gradient: Gradient::Full }
    }

    /// As typed in settings and printed in results.
    pub fn name(&self) -> String {
        format!("{}{}", self.gradient.prefix(), self.scheme.name)
    }

    /// As written in figures and sentences.
    pub fn label(&self) -> String {
        self.gradient.prefix().to_uppercase() + &self.scheme.label()
    }
}
