//! A periodic grid, on which a density is a trigonometric polynomial. A density is stored as the
//! mass of each cell, by x and then by v.

use std::f64::consts::TAU;

use crate::numerics::mesh;
use crate::simd::combine_rows;

/// Below this angle the Dirichlet kernel is taken as its limit at 0, where its formula is 0/0. The
/// error is of the order of the angle squared.
const NEGLIGIBLE_ANGLE: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub range: [f64; 2],
    /// A multiple of the SIMD width.
    pub count: usize,
}

impl Axis {
    pub fn length(self) -> f64 {
        self.range[1] - self.range[0]
    }

    pub fn spacing(self) -> f64 {
        self.length() / self.count as f64
    }

    /// The centres of the cells.
    pub fn points(self) -> Vec<f64> {
        (0..self.count)
            .map(|index| self.range[0] + (index as f64 + 0.5) * self.spacing())
            .collect()
    }

    /// The lowest wavenumber but 0.
    pub fn fundamental(self) -> f64 {
        TAU / self.length()
    }

    pub fn subdivided(self, factor: usize) -> Self {
        Self {
            count: self.count * factor,
            ..self
        }
    }

    /// The cosine and sine of the highest Fourier mode that the axis carries, at each point.
    pub fn highest_mode(self) -> [Vec<f64>; 2] {
        let mode = self.count / 2 - 1;
        let angle = |index: usize| TAU * (mode * index % self.count) as f64 / self.count as f64;
        let angles = || (0..self.count).map(angle);
        [
            angles().map(libm::cos).collect(),
            angles().map(libm::sin).collect(),
        ]
    }

    /// Row i is what cell i's unit mass puts in each cell of `to`, by trigonometric interpolation.
    pub fn interpolation(self, to: Self) -> Vec<f64> {
        let mode_count = (self.count - 1) as f64;
        let targets = to.points();
        let entry = |from: f64, y: f64| {
            let half_angle = self.fundamental() * (y - from) / 2.0;
            let dirichlet = if half_angle.abs() < NEGLIGIBLE_ANGLE {
                mode_count
            } else {
                libm::sin(mode_count * half_angle) / libm::sin(half_angle)
            };
            if (self.range[0]..self.range[1]).contains(&y) {
                dirichlet * to.spacing() / self.length()
            } else {
                0.0
            }
        };
        self.points()
            .into_iter()
            .flat_map(|from| targets.iter().map(move |&y| entry(from, y)))
            .collect()
    }
}

/// Fourier synthesis: writes a mixture of Gaussians as cell masses, with every mode that the axis
/// can carry. The Nyquist mode is left out: it cannot be shifted, and would never decay.
pub struct Synthesis {
    axis: Axis,
    /// Rows 2l and 2l + 1 are the cosine and sine of mode l, scaled to invert the transform.
    pub table: Vec<f64>,
    /// For each mode, the characteristic function of one Gaussian centred at 0.
    damping: Vec<f64>,
}

impl Synthesis {
    /// `blur` is the Gaussians' standard deviation.
    pub fn new(axis: Axis, blur: f64) -> Self {
        let n = axis.count;
        let circle: Vec<(f64, f64)> = (0..n)
            .map(|index| libm::sincos(TAU * index as f64 / n as f64))
            .collect();
        let entry = |index: usize| {
            let (row, point) = (index / n, index % n);
            let mode = row / 2;
            let (sine, cosine) = circle[mode * point % n];
            let wave = if row % 2 == 0 { cosine } else { sine };
            // Each mode but 0 stands for its negative too.
            let multiplicity = if mode == 0 { 1.0 } else { 2.0 };
            wave * multiplicity / n as f64
        };
        let damping = (0..n / 2)
            .map(|mode| mode as f64 * axis.fundamental() * blur)
            .map(|width| libm::exp(-width * width / 2.0));
        Self {
            axis,
            table: (0..n * n).map(entry).collect(),
            damping: damping.collect(),
        }
    }

    /// E cos(kY) and E sin(kY) for each wavenumber k, where Y is measured from the first point.
    pub fn spectrum(&self, centres: impl Iterator<Item = (f64, f64)>) -> Vec<f64> {
        let mut spectrum = vec![0.0; self.axis.count];
        for (centre, weight) in centres {
            let (sine, cosine) = libm::sincos(self.axis.fundamental() * centre);
            // weight·e^(ikY), which one rotation takes to the next wavenumber.
            let mut wave = [weight, 0.0];
            for pair in spectrum.as_chunks_mut::<2>().0 {
                *pair = [pair[0] + wave[0], pair[1] + wave[1]];
                wave = [
                    wave[0] * cosine - wave[1] * sine,
                    wave[0] * sine + wave[1] * cosine,
                ];
            }
        }
        for (index, value) in spectrum.iter_mut().enumerate() {
            *value *= self.damping[index / 2];
        }
        spectrum
    }

    /// The cell masses for (centre, weight) pairs, with centres measured from the first point.
    pub fn masses(&self, centres: impl Iterator<Item = (f64, f64)>) -> Vec<f64> {
        let mut masses = vec![0.0; self.axis.count];
        combine_rows(
            &mut masses,
            &self.spectrum(centres),
            &self.table,
            0,
            self.axis.count as isize,
        );
        masses
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub x: Axis,
    pub v: Axis,
}

impl Grid {
    pub fn cells(self) -> usize {
        self.x.count * self.v.count
    }

    /// The x and the v of every cell.
    pub fn coordinates(self) -> [Vec<f64>; 2] {
        mesh(&self.x.points(), &self.v.points())
    }

    /// The masses along x, and along v.
    pub fn marginals(self, density: &[f64]) -> [Vec<f64>; 2] {
        let along_v =
            (0..self.v.count).map(|column| density[column..].iter().step_by(self.v.count).sum());
        let along_x = density.chunks(self.v.count).map(|line| line.iter().sum());
        [along_x.collect(), along_v.collect()]
    }
}
