//! The exact answer: the Boltzmann density ∝ e^(−(U + v²/2)/kT), and averages under it.

mod adaptive;
mod marginal;
mod nested;
mod support;

pub use marginal::{Barrier, Marginal};
use nested::Nested;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::formula::Input;
use crate::model::Model;
use crate::numerics::extent;
use crate::scheme::Dynamics;
use crate::settings::Config;
use crate::text::brief;

/// How far above its least, in kT, the energy goes in the region whose curvature sets the stable
/// step. A chain gets there about once in 20,000 visits.
const VISITED: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Failure {
    Improper,
    Undefined(f64),
    NoMean,
    Rough,
    Costly,
}

/// Everything known about the distribution to be sampled.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Target {
    /// π(f), or why it is not known.
    pub mean: std::result::Result<f64, String>,
    /// The exact density of each coordinate, where it is known.
    pub marginals: Vec<Option<Marginal>>,
    /// The range of each coordinate that holds the mass.
    pub ranges: Vec<[f64; 2]>,
    /// The least and greatest curvature of U where the chains go.
    pub curvature: [f64; 2],
    pub barrier: Option<Barrier>,
}

impl Failure {
    /// An error if the problem has no answer; otherwise why the answer could not be found.
    fn explain(self) -> Result<String> {
        match self {
            Self::Improper => Err(Error::about(
                "potential",
                "e^(−U/kT) has no finite integral, so there is no density to sample. U must rise in every direction.",
            )),
            Self::Undefined(x) => Err(Error::about(
                "potential",
                format!(
                    "This has no value near {}. The dynamics need a potential that is defined everywhere.",
                    brief(x)
                ),
            )),
            Self::NoMean => Err(Error::about(
                "observable",
                "This has no finite mean under the Boltzmann density: it is undefined somewhere, or it outgrows the density’s tails.",
            )),
            Self::Rough => Ok("the quadrature did not converge".into()),
            Self::Costly => Ok("the quadrature would take too long".into()),
        }
    }
}

impl Target {
    pub fn new(config: &Config, model: &Model) -> Result<Self> {
        let observable = model.probe(&[model.observable]);
        let mut axes = model.graph.inputs(model.observable);
        axes.insert(Input::Position(0));
        let axes: Vec<_> =
            axes.into_iter().map(|input| (input, model.graph.landmarks(model.potential, input))).collect();
        let (energy, temperature) = (&model.energy(), config.dynamics.temperature);
        let average = match (Nested { energy, observable: &observable, temperature, axes: &axes, spent: 0.0 }).average()
        {
            Ok(average) => average,
            Err(failure) => return Err(Error::about("potential", failure.explain()?)),
        };
        let marginal = Marginal::new(&average.nodes);
        let visited: Vec<f64> = marginal.bulk(VISITED).chain([config.x0[0]]).collect();
        Ok(Self {
            mean: average.mean.map_or_else(|failure| failure.explain().map(Err), |mean| Ok(Ok(mean)))?,
            ranges: vec![marginal.range()],
            curvature: extent(model.hessian().along(&visited)),
            barrier: marginal.barrier(config.x0[0]),
            marginals: vec![Some(marginal)],
        })
    }

    /// The shortest time over which the exact dynamics change much.
    pub fn time_scale(&self, dynamics: Dynamics) -> f64 {
        1.0 / dynamics.gamma.max(self.curvature[1].max(0.0).sqrt()).max(1e-50)
    }

    /// Roughly how long the first coordinate takes to forget its start: as long as in a harmonic
    /// well of the same width. Without friction, a few periods.
    pub fn memory(&self, Dynamics { gamma, temperature }: Dynamics) -> f64 {
        let frequency = 8.0 * temperature.sqrt() / (self.ranges[0][1] - self.ranges[0][0]);
        (2.0 / gamma).min(20.0 / frequency).max(gamma / (frequency * frequency))
    }

    pub fn exact(&self) -> Option<f64> {
        self.mean.as_ref().ok().copied()
    }
}

#[cfg(test)]
mod tests;
