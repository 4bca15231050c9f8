//! Writes the settings for a Bayesian linear or logistic regression on a table.

use super::Table;
use crate::error::{Error, Result, excerpt};
use crate::keys::Setting;
use crate::numerics::{Moments, Spectrum};
use crate::text::{shortest, to_figures};

/// The prior variance of each coefficient: weak, for standardised predictors.
const PRIOR: f64 = 25.0;
/// Rows that one chain should touch at the largest step, so that a sweep takes seconds.
const WORK: f64 = 2e6;

/// x1 is the intercept, and x2, x3, … go with `predictors`. Linear regression standardises the
/// response too, and takes its noise to have variance 1.
pub fn regression(
    table: &Table,
    response: usize,
    predictors: &[usize],
    logistic: bool,
) -> Result<Vec<(&'static str, String)>> {
    let used = [&[response], predictors].concat();
    if predictors.contains(&response)
        || used.iter().any(|&index| index >= table.columns.len())
        || used.len() > crate::limits::DIMENSIONS
    {
        return Err(Error::about(
            Setting::Data,
            "Choose up to 63 predictors, none of them the response.",
        ));
    }
    let data = table.select(&used)?;
    let column = |index: usize| data.values.iter().skip(index).step_by(used.len()).copied();
    let moments: Vec<Moments> = (0..used.len())
        .map(|index| Moments::of(column(index)))
        .collect();
    let title = |index: usize| excerpt(&table.columns[used[index]].title);
    if let Some(index) = moments
        .iter()
        .position(|moments| !(moments.variance > 0.0 && moments.variance.is_finite()))
    {
        return Err(Error::about(
            Setting::Data,
            format!(
                "Column `{}` has the same value in every usable row.",
                title(index)
            ),
        ));
    }
    if logistic && column(0).any(|value| value != 0.0 && value != 1.0) {
        return Err(Error::about(
            Setting::Data,
            format!(
                "A logistic response must be 0 and 1, or two words, and `{}` is not.",
                title(0)
            ),
        ));
    }

    let name = |index: usize| crate::formula::column_name(&table.columns[used[index]].key);
    let standardised = |index: usize| {
        let (mean, spread) = (moments[index].mean, moments[index].variance.sqrt());
        let digits = (4.0 + libm::log10(mean.abs() / spread).max(0.0)).min(17.0) as usize;
        let sign = if mean < 0.0 { '+' } else { '-' };
        format!(
            "({} {sign} {})/{}",
            name(index),
            shortest(to_figures(mean.abs(), digits)),
            shortest(to_figures(spread, 4))
        )
    };
    // Beside a column called x1, only an index says plainly that the coordinate is meant.
    let has_clash = (1..=used.len()).any(|number| table.keys().contains(&format!("x{number}")));
    let coefficient = |number: usize| {
        if has_clash {
            format!("x[{number}]")
        } else {
            format!("x{number}")
        }
    };
    let fit = (1..used.len()).fold(coefficient(1), |fit, index| {
        format!("{fit} + {}*{}", coefficient(index + 1), standardised(index))
    });
    let loss = if logistic {
        format!("softplus((1 - 2*{})*({fit}))", name(0))
    } else {
        format!("({fit} - {})^2/2", standardised(0))
    };
    let squares: Vec<String> = (1..=used.len())
        .map(|index| format!("x{index}^2"))
        .collect();

    // The loss curves at most as much as the predictors' correlation matrix, times the rows.
    let correlation = |entry: usize| match (entry / used.len(), entry % used.len()) {
        (0, j) | (j, 0) => f64::from(j == 0),
        (i, j) => {
            let products = column(i)
                .zip(column(j))
                .map(|(a, b)| (a - moments[i].mean) * (b - moments[j].mean));
            products.sum::<f64>()
                / (data.rows as f64 * (moments[i].variance * moments[j].variance).sqrt())
        }
    };
    let largest =
        Spectrum::of((0..used.len() * used.len()).map(correlation).collect()).extremes()[1];
    let frequency =
        (largest * data.rows as f64 * if logistic { 0.25 } else { 1.0 } + 1.0 / PRIOR).sqrt();
    let h = to_figures(0.3 / frequency, 1);
    let time = to_figures(h * (WORK / (data.rows * used.len()) as f64).max(200.0), 1);
    Ok(vec![
        ("loss", loss),
        (
            "potential",
            format!("({})/{}", squares.join(" + "), 2.0 * PRIOR),
        ),
        ("observable", format!("x{}", used.len().min(2))),
        ("methods", "ubu,sg-ubu".into()),
        ("batch", data.rows.div_ceil(10).to_string()),
        ("gamma", shortest(to_figures(frequency, 2))),
        (
            "step",
            [1.0, 0.5, 0.25, 0.125]
                .map(|share| shortest(h * share))
                .join(","),
        ),
        ("x0", "0".into()),
        ("v0", "0".into()),
        ("burn-in", shortest(to_figures(60.0 * h, 1))),
        ("time", shortest(time)),
        ("speed", shortest(to_figures(40.0 * h, 1))),
    ])
}
