//! The regressions that the page writes, against their posteriors in closed form or on a grid.

use super::{Table, regression};
use crate::numerics::{Moments, linspace};
use crate::{Command, Report, Run, Settings};

/// Rows of a date in seconds, a group, a tiny response that depends on both, and a yes or no.
fn rows() -> Vec<(f64, &'static str, f64, bool)> {
    let row = |i: i32| {
        let noise = libm::sin(f64::from(i * i));
        let (group, effect) = [("Bay", 0.0), ("Cliff top", 2.0), ("Dune", -1.0)][i as usize % 3];
        let response = 1e-5 * (0.03 * f64::from(i) + effect + noise);
        (
            1e6 + 50.0 * f64::from(i),
            group,
            response,
            f64::from(i) + 100.0 * noise > 60.0,
        )
    };
    (0..120).map(row).collect()
}

fn text() -> String {
    let line = |(date, group, response, passed)| {
        format!(
            "{date},{group},{response},{},{}\n",
            u8::from(passed),
            2.0 * date
        )
    };
    format!(
        "x,Site,sigma,Passed?,fit\n{}",
        rows().into_iter().map(line).collect::<String>()
    )
}

fn run(response: usize, predictors: &[usize], logistic: bool) -> Report {
    let table = Table::read("t", text().as_bytes()).unwrap();
    let mut settings = Settings::from_query("chains=32").unwrap();
    settings.set_table("t", text().as_bytes()).unwrap();
    for (key, value) in regression(&table, response, predictors, logistic).unwrap() {
        settings.assign(key, &value);
    }
    settings
        .set("methods", "ubu")
        .unwrap()
        .set("time", "500")
        .unwrap();
    Run::new(Command::Error, &settings).unwrap().finish()
}

/// At the smallest step, the mean must be within 0.05 standard deviations, and the deviation within 5%.
fn assert_posterior(report: &Report, name: &str, mean: f64, deviation: f64) {
    let row = report
        .rows()
        .iter()
        .rfind(|row| row.text("observable") == Some(name));
    let row = row.unwrap_or_else(|| panic!("no {name} in {report:?}"));
    let [found_mean, found_deviation] = ["mean", "sd"].map(|column| row.number(column).unwrap());
    assert!(
        (found_mean - mean).abs() < 0.05 * deviation,
        "{name}: {found_mean} for {mean} ± {deviation}"
    );
    assert!(
        (found_deviation / deviation - 1.0).abs() < 0.05,
        "{name}: {found_deviation} for {deviation}"
    );
    assert_eq!(row.text("warning").unwrap_or(""), "");
}

#[test]
fn a_linear_regression_gives_students_posterior_in_the_datas_own_units() {
    let rows = rows();
    let n = rows.len() as f64;
    let x = Moments::of(rows.iter().map(|row| row.0));
    let y = Moments::of(rows.iter().map(|row| row.2));
    let spread = (n - 1.0) * x.variance;
    let slope = rows
        .iter()
        .map(|row| (row.0 - x.mean) * (row.2 - y.mean))
        .sum::<f64>()
        / spread;
    let residual = (n - 1.0) * y.variance - slope * slope * spread;
    // σ² is inverse Gamma, of shape (n − 2)/2 and scale residual/2.
    let noise = residual / (n - 4.0);
    let sigma = (residual / 2.0).sqrt()
        * libm::exp(libm::lgamma((n - 3.0) / 2.0) - libm::lgamma((n - 2.0) / 2.0));

    let report = run(2, &[0], false);
    assert_posterior(&report, "b_x", slope, (noise / spread).sqrt());
    let intercept_variance = noise * (1.0 / n + x.mean * x.mean / spread);
    assert_posterior(
        &report,
        "intercept",
        y.mean - slope * x.mean,
        intercept_variance.sqrt(),
    );
    assert_posterior(&report, "sigma_2", sigma, (noise - sigma * sigma).sqrt());
}

#[test]
fn a_text_predictor_gives_each_groups_difference_from_the_first() {
    let rows = rows();
    let group = |name| Moments::of(rows.iter().filter(|row| row.1 == name).map(|row| row.2));
    let [bay, cliff, dune] = ["Bay", "Cliff top", "Dune"].map(group);
    let noise = (bay.count - 1.0) * (bay.variance + cliff.variance + dune.variance)
        / (rows.len() as f64 - 5.0);
    let deviation = (noise / bay.count).sqrt();

    let report = run(2, &[1], false);
    assert_posterior(&report, "intercept", bay.mean, deviation);
    assert_posterior(
        &report,
        "b_site_cliff_top",
        cliff.mean - bay.mean,
        2f64.sqrt() * deviation,
    );
    assert_posterior(
        &report,
        "b_site_dune",
        dune.mean - bay.mean,
        2f64.sqrt() * deviation,
    );
}

#[test]
fn a_logistic_regression_agrees_with_a_grid_in_standardised_coordinates() {
    let rows = rows();
    let x = Moments::of(rows.iter().map(|row| row.0));
    let mut sums = [0.0; 3];
    for level in linspace([-2.0, 2.0], 81) {
        for effect in linspace([-1.5, 3.0], 81) {
            let loss = |row: &(f64, &str, f64, bool)| {
                let z = level + effect * (row.0 - x.mean) / x.variance.sqrt();
                libm::log1p(libm::exp(if row.3 { -z } else { z }))
            };
            let weight = libm::exp(
                -rows.iter().map(loss).sum::<f64>() - (level * level + effect * effect) / 50.0,
            );
            let slope = effect / x.variance.sqrt();
            sums = [
                sums[0] + weight,
                sums[1] + weight * slope,
                sums[2] + weight * slope * slope,
            ];
        }
    }
    let mean = sums[1] / sums[0];
    assert_posterior(
        &run(3, &[0], true),
        "b_x",
        mean,
        (sums[2] / sums[0] - mean * mean).sqrt(),
    );
}

#[test]
fn a_regression_without_a_posterior_is_refused_with_the_cause() {
    let table = Table::read("t", text().as_bytes()).unwrap();
    let short = Table::read("t", b"a,b\n1,2\n2,1\n4,4\n5,3").unwrap();
    for (table, response, predictors, logistic, cause) in [
        (&table, 2, &[0, 4][..], false, "a combination of the others"),
        (&table, 4, &[0], false, "no noise to estimate"),
        (&table, 1, &[0], false, "can only be a predictor"),
        (&table, 2, &[0], true, "must be 0 and 1"),
        (&short, 0, &[1], false, "at least 5 usable rows"),
    ] {
        let error = regression(table, response, predictors, logistic).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}
