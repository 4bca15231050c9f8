//! Writes the settings for a Bayesian linear or logistic regression on a table.

use super::{Column, Dataset, Table, refusal};
use crate::error::{Result, excerpt};
use crate::formula::column_name;
use crate::limits;
use crate::numerics::{Moments, Spectrum};
use crate::text::{shortest, to_figures};

/// The prior variance of each coefficient: weak, for standardised predictors.
const PRIOR_VARIANCE: f64 = 25.0;
/// The greatest second derivative of the logistic loss, softplus.
const LOGISTIC_CURVATURE: f64 = 0.25;

/// Significant figures of a standard deviation. A mean is written to the same decimal place, or near it.
const FIGURES: usize = 4;
/// So many tell any two `f64`s apart.
const MOST_FIGURES: f64 = 17.0;

/// The largest step size times the highest frequency. With γ equal to that frequency, even EM is
/// stable up to 1.
const STEP_TIMES_FREQUENCY: f64 = 0.3;
/// The sweep's step sizes, as shares of the largest.
const STEP_SHARES: [f64; 4] = [1.0, 0.5, 0.25, 0.125];
/// Cells that one chain should read at the largest step size, so that a sweep takes seconds.
const CELLS_PER_CHAIN: f64 = 2e6;
// These three count steps of the largest size, and were chosen by trial.
const FEWEST_STEPS: f64 = 200.0;
const BURN_IN_STEPS: f64 = 60.0;
const STEPS_PER_SECOND: f64 = 40.0;
/// A mini-batch is a tenth of the table: clearly cheaper than all of it, and clearly noisy.
const BATCHES_PER_PASS: usize = 10;

fn column_of(data: &Dataset, place: usize) -> impl Iterator<Item = f64> + Clone {
    (0..data.rows).map(move |row| data.row(row)[place])
}

/// The response or a predictor, in the usable rows.
struct Variable<'a> {
    column: &'a Column,
    data: &'a Dataset,
    /// Its place among the columns of `data`.
    place: usize,
    moments: Moments,
}

impl<'a> Variable<'a> {
    fn new(table: &'a Table, data: &'a Dataset, place: usize) -> Result<Self> {
        let column = &table.columns[data.used[place]];
        let moments = Moments::of(column_of(data, place));
        if !(moments.variance > 0.0 && moments.variance.is_finite()) {
            let title = excerpt(&column.title);
            return Err(refusal(format!(
                "Column `{title}` has the same value in every usable row."
            )));
        }
        Ok(Self {
            column,
            data,
            place,
            moments,
        })
    }

    fn values(&self) -> impl Iterator<Item = f64> {
        column_of(self.data, self.place)
    }

    /// The formula for it less its mean, over its standard deviation.
    fn standardised(&self) -> String {
        let mean = self.moments.mean;
        let deviation = self.moments.variance.sqrt();
        let extra_figures = libm::log10(mean.abs() / deviation).max(0.0);
        let mean_figures = (FIGURES as f64 + extra_figures).min(MOST_FIGURES) as usize;
        let sign = if mean < 0.0 { '+' } else { '-' };
        format!(
            "({} {sign} {})/{}",
            column_name(&self.column.key),
            shortest(to_figures(mean.abs(), mean_figures)),
            shortest(to_figures(deviation, FIGURES))
        )
    }

    fn correlation(&self, other: &Self) -> f64 {
        let pairs = self.values().zip(other.values());
        let products = pairs.map(|(a, b)| (a - self.moments.mean) * (b - other.moments.mean));
        let deviations = (self.moments.variance * other.moments.variance).sqrt();
        products.sum::<f64>() / (self.moments.count * deviations)
    }
}

fn loss(table: &Table, response: &Variable, predictors: &[Variable], logistic: bool) -> String {
    // Beside a column called x1, only an index says plainly that the coordinate is meant.
    let keys = table.keys();
    let has_clash = (1..=predictors.len() + 1).any(|number| keys.contains(&format!("x{number}")));
    let coefficient = |number: usize| {
        if has_clash {
            format!("x[{number}]")
        } else {
            format!("x{number}")
        }
    };
    let mut fit = coefficient(1);
    for (number, predictor) in (2..).zip(predictors) {
        fit += &format!(" + {}*{}", coefficient(number), predictor.standardised());
    }
    if logistic {
        format!(
            "softplus((1 - 2*{})*({fit}))",
            column_name(&response.column.key)
        )
    } else {
        format!("({fit} - {})^2/2", response.standardised())
    }
}

/// The square root of a bound on U's curvature. The sum of squares curves as the correlation matrix of
/// the intercept and the predictors, times the rows.
fn highest_frequency(predictors: &[Variable], rows: usize, logistic: bool) -> f64 {
    let dimension = predictors.len() + 1;
    let entry = |entry: usize| match (entry / dimension, entry % dimension) {
        (0, 0) => 1.0,
        (0, _) | (_, 0) => 0.0,
        (i, j) => predictors[i - 1].correlation(&predictors[j - 1]),
    };
    let matrix = (0..dimension * dimension).map(entry).collect();
    let [_, largest] = Spectrum::of(matrix).extremes();
    let loss_curvature = if logistic { LOGISTIC_CURVATURE } else { 1.0 };
    (largest * rows as f64 * loss_curvature + 1.0 / PRIOR_VARIANCE).sqrt()
}

/// x1 is the intercept, and x2, x3, … go with `predictors`. Linear regression standardises the
/// response too, and takes its noise to have variance 1.
pub fn regression(
    table: &Table,
    response: usize,
    predictors: &[usize],
    logistic: bool,
) -> Result<Vec<(&'static str, String)>> {
    let used = [&[response], predictors].concat();
    let dimension = used.len();
    if predictors.contains(&response)
        || used.iter().any(|&index| index >= table.columns.len())
        || dimension > limits::DIMENSIONS
    {
        let most = limits::DIMENSIONS - 1;
        return Err(refusal(format!(
            "Choose up to {most} predictors, none of them the response."
        )));
    }
    let data = table.select(&used)?;
    let variable = |place: usize| Variable::new(table, &data, place);
    let response = variable(0)?;
    let predictors = (1..dimension).map(variable).collect::<Result<Vec<_>>>()?;
    if logistic && response.values().any(|value| value != 0.0 && value != 1.0) {
        let title = excerpt(&response.column.title);
        return Err(refusal(format!(
            "A logistic response must be 0 and 1, or two words, and `{title}` is not."
        )));
    }

    let squares: Vec<String> = (1..=dimension)
        .map(|number| format!("x{number}^2"))
        .collect();
    let prior = format!("({})/{}", squares.join(" + "), 2.0 * PRIOR_VARIANCE);
    let frequency = highest_frequency(&predictors, data.rows, logistic);
    let h = to_figures(STEP_TIMES_FREQUENCY / frequency, 1);
    let step_sizes = STEP_SHARES.map(|share| shortest(h * share));
    let step_count = (CELLS_PER_CHAIN / (data.rows * dimension) as f64).max(FEWEST_STEPS);
    let duration = |step_count: f64| shortest(to_figures(step_count * h, 1));
    Ok(vec![
        ("loss", loss(table, &response, &predictors, logistic)),
        ("potential", prior),
        // The first slope, if there is one.
        ("observable", format!("x{}", dimension.min(2))),
        ("methods", "ubu,sg-ubu".into()),
        ("batch", data.rows.div_ceil(BATCHES_PER_PASS).to_string()),
        ("gamma", shortest(to_figures(frequency, 2))),
        ("step", step_sizes.join(",")),
        ("x0", "0".into()),
        ("v0", "0".into()),
        ("burn-in", duration(BURN_IN_STEPS)),
        ("time", duration(step_count)),
        ("speed", duration(STEPS_PER_SECOND)),
    ])
}
