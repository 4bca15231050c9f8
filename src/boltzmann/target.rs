//! Everything that is known about the distribution before any chain runs.

use serde::{Deserialize, Serialize};

use super::blocks::Blocks;
use super::contours::contours;
use super::expectation::Expectation;
use super::failure::{Failure, tolerated};
use super::{Barrier, Jump, Marginal, Well, jump};
use crate::error::{Error, Result};
use crate::keys::Setting;
use crate::model::Model;
use crate::numerics::run_to_end;
use crate::scheme::{Dynamics, Method};
use crate::settings::Config;

/// A mean that the user gives may be rounded by this much: as a share of it, and absolutely.
const GIVEN_MEAN_TOLERANCE: [f64; 2] = [1e-3, 1e-9];

/// Everything known about the distribution to be sampled.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Target {
    /// π(f), or why it is not known.
    pub mean: std::result::Result<f64, String>,
    /// Whether the reason is that f may have no finite mean.
    pub observable_is_singular: bool,
    /// In one dimension, what quadrature gives for π(f), even if the user gave a value.
    pub computed: Option<f64>,
    /// The exact density of each coordinate, where it is known.
    pub marginals: Vec<Option<Marginal>>,
    /// The range of each coordinate that holds the mass.
    pub ranges: Vec<[f64; 2]>,
    /// The least and greatest curvature of U where the mass is, and at the start.
    pub curvature: [f64; 2],
    pub curvature_at_start: [f64; 2],
    pub barrier: Option<Barrier>,
    /// Where the marginals are unknown, the separate wells that a search found.
    pub wells: Vec<Well>,
    pub jump: Option<Jump>,
    /// The coordinates on whose mixing the mean of f depends.
    pub tied_to_observable: Vec<usize>,
    /// A position at which the typed stochastic gradient's mean misses the gradient, and by how much.
    pub gradient_bias: Option<[f64; 2]>,
    /// In the plane of the two shown coordinates; and whether they are only a Gaussian fit's.
    pub contours: Vec<Vec<[f64; 2]>>,
    pub contours_are_fitted: bool,
}

impl Target {
    pub fn new(config: &Config, model: &Model) -> Result<Self> {
        run_to_end(Self::new_in_slices(config, model))
    }

    pub async fn new_in_slices(config: &Config, model: &Model) -> Result<Self> {
        let start = &config.x0;
        let mut blocks = tolerated(
            Blocks::new(model, config.dynamics.temperature, start).await,
            model,
            start,
        )?
        .map_err(|reason| Error::about(Setting::Potential, reason))?;
        let (one, mut marginals, mut ranges) = (blocks.graph.constant(1.0), Vec::new(), Vec::new());
        for i in 0..model.dimension {
            let marginal = tolerated(blocks.average(one, &[i]).await, model, start)?
                .ok()
                .map(|average| Marginal::new(&average.nodes));
            let (centre, variance) = blocks
                .block_of(i)
                .peak
                .as_ref()
                .map_or((start[i], 1.0), |peak| {
                    (peak.position[i], peak.covariance(i, i))
                });
            ranges.push(marginal.as_ref().map_or(
                [-5.0, 5.0].map(|widths| centre + widths * variance.sqrt()),
                Marginal::range,
            ));
            marginals.push(marginal);
        }
        let on_a_line = match model.dimension {
            1 => Some(
                blocks
                    .average(model.observable, &[0])
                    .await
                    .and_then(|average| average.mean),
            ),
            _ => None,
        };
        let mean = match config.exact.map(Ok).or(on_a_line) {
            Some(mean) => mean,
            None => Expectation::of(model.observable, &mut blocks).await,
        };
        let computed = on_a_line.and_then(|mean| mean.ok());
        let barriers = marginals
            .iter()
            .enumerate()
            .filter_map(|(i, marginal)| marginal.as_ref()?.barrier(i, config.x0[i]));
        let barrier = barriers.max_by(|a, b| a.height.total_cmp(&b.height));
        let (curvature, curvature_at_start) = (
            blocks.curvature(&marginals).await,
            blocks.curvature_at_start().await,
        );
        let (contours, contours_are_fitted) = if model.dimension > 1 {
            contours(&mut blocks, config.shown, &ranges).await
        } else {
            (Vec::new(), false)
        };
        Ok(Self {
            observable_is_singular: mean == Err(Failure::Singular),
            mean: tolerated(mean, model, start)?,
            computed,
            wells: blocks.wells(&marginals).await,
            tied_to_observable: blocks.coordinates_tied_to(model.observable),
            gradient_bias: model
                .data
                .is_none()
                .then(|| model.typed_bias(&ranges))
                .flatten(),
            jump: jump::find(model, &ranges, config.dynamics.temperature).await,
            marginals,
            ranges,
            curvature,
            curvature_at_start,
            barrier,
            contours,
            contours_are_fitted,
        })
    }

    /// The shortest time over which the exact dynamics change much.
    pub fn time_scale(&self, dynamics: Dynamics) -> f64 {
        1.0 / dynamics
            .gamma
            .max(
                self.curvature[1]
                    .max(self.curvature_at_start[1])
                    .max(0.0)
                    .sqrt(),
            )
            .max(1e-50)
    }

    /// Roughly how long a coordinate takes to forget its start: as long as in a harmonic
    /// well of the same width. Without friction, a few periods.
    pub fn memory(&self, coordinate: usize, Dynamics { gamma, temperature }: Dynamics) -> f64 {
        let frequency =
            8.0 * temperature.sqrt() / (self.ranges[coordinate][1] - self.ranges[coordinate][0]);
        (2.0 / gamma)
            .min(20.0 / frequency)
            .max(gamma / (frequency * frequency))
    }

    /// Whether `h` is past the method's stable step where the mass is.
    pub fn is_unstable(&self, method: &Method, h: f64, dynamics: Dynamics) -> bool {
        !method
            .scheme
            .is_stable_throughout(h, dynamics, self.curvature)
    }

    /// Whether the user gave an exact mean that is not the computed one.
    pub fn contradicts(&self, given: Option<f64>) -> bool {
        let [relative, absolute] = GIVEN_MEAN_TOLERANCE;
        given.zip(self.computed).is_some_and(|(given, computed)| {
            (given - computed).abs() > relative * computed.abs() + absolute
        })
    }

    pub fn exact(&self) -> Option<f64> {
        self.mean.as_ref().ok().copied()
    }
}
