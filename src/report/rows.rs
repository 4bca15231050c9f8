//! The columns of each command. New columns go at the end: scripts count on the order.

use serde_json::{Value, json};

use super::Row;
use crate::boltzmann::Target;
use crate::diagnostics::RowWarning;
use crate::experiment::{
    Estimate, Kind, Orders, Predictions, Problem, Proof, Record, Statistics, StrongErrors,
    fitted_order,
};
use crate::scheme::Method;
use crate::theory::TERMS;

fn value(estimate: Option<Estimate>) -> Value {
    json!(estimate.map(|estimate| estimate.value))
}

fn error(estimate: Option<Estimate>) -> Value {
    json!(estimate.and_then(|estimate| estimate.error))
}

pub fn sampled_rows(problem: &Problem, target: &Target, record: &Record) -> Vec<Row> {
    let config = &problem.config;
    let mut rows = Vec::new();
    for (index, method) in config.methods.iter().enumerate() {
        for (h, statistics) in record.latest(index, &config.step_sizes) {
            let taken = statistics.steps + config.step_count(config.burn_in, h);
            rows.push(Row::new([
                ("method", json!(method.name())),
                ("h", json!(h)),
                ("steps", json!(statistics.steps)),
                ("chains", json!(record.chains)),
                ("diverged", json!(statistics.diverged)),
                ("exact", json!(target.exact())),
                ("mean", value(statistics.mean)),
                ("bias", value(statistics.bias)),
                ("bias_se", error(statistics.bias)),
                ("mse", value(statistics.mse)),
                ("mse_se", error(statistics.mse)),
                ("mean_se", error(statistics.mean)),
                ("variance", json!(statistics.variance)),
                ("gradient_evaluations", json!(method.evaluations(taken))),
                ("ess", json!(statistics.ess)),
                ("r_hat", json!(statistics.r_hat)),
                ("warning", json!(statistics.warning)),
                ("batch", json!(method.batch)),
                (
                    "rows_touched",
                    json!(
                        problem
                            .model
                            .data
                            .as_ref()
                            .map(|data| method.rows_touched(data.rows, method.evaluations(taken)))
                    ),
                ),
            ]));
        }
    }
    rows
}

fn estimate_in(row: &Row, column: &str) -> Option<Estimate> {
    Some(Estimate {
        value: row.number(column)?,
        error: row.number(&format!("{column}_se")),
    })
}

/// What [`sampled_rows`] made a row from.
pub fn statistics_in(row: &Row) -> Statistics {
    Statistics {
        steps: row.number("steps").unwrap_or(0.0) as u64,
        diverged: row.number("diverged").unwrap_or(0.0) as usize,
        mean: estimate_in(row, "mean"),
        bias: estimate_in(row, "bias"),
        mse: estimate_in(row, "mse"),
        variance: row.number("variance"),
        ess: row.number("ess"),
        r_hat: row.number("r_hat"),
        warning: RowWarning::ALL
            .into_iter()
            .find(|concern| Some(&json!(concern)) == row.0.get("warning")),
        better_burn_in: None,
        is_split: true,
        left_domain: false,
    }
}

/// What [`order_rows`] made a row from, but for the error bars of one step's errors.
pub fn strong_errors_in(row: &Row) -> StrongErrors {
    StrongErrors {
        diverged: row.number("diverged").unwrap_or(0.0) as usize,
        global: estimate_in(row, "strong_error"),
        pathwise: estimate_in(row, "pathwise_error"),
        mean_zero: estimate_in(row, "local_mean_zero"),
        remainder: estimate_in(row, "local_remainder"),
        gradient_noise: estimate_in(row, "local_gradient_noise"),
    }
}

pub fn order_rows(problem: &Problem, orders: &Orders) -> Vec<Row> {
    let config = &problem.config;
    let mut rows = Vec::new();
    for (method, levels) in config
        .methods
        .iter()
        .zip(&orders.answers)
        .filter_map(|(method, levels)| Some((method, levels.as_ref()?)))
    {
        let order = |kind: Kind| json!(fitted_order(&config.step_sizes, levels, kind));
        for (&h, errors) in config.step_sizes.iter().zip(levels) {
            rows.push(Row::new([
                ("method", json!(method.name())),
                ("h", json!(h)),
                ("strong_error", value(errors.global)),
                ("strong_error_se", error(errors.global)),
                ("fitted_order", order(|errors| errors.global)),
                ("expected_order", json!(method.scheme.strong_order)),
                ("pathwise_error", value(errors.pathwise)),
                ("pathwise_error_se", error(errors.pathwise)),
                ("pathwise_order", order(|errors| errors.pathwise)),
                ("local_mean_zero", value(errors.mean_zero)),
                ("local_mean_zero_order", order(|errors| errors.mean_zero)),
                ("local_remainder", value(errors.remainder)),
                ("local_remainder_order", order(|errors| errors.remainder)),
                ("local_gradient_noise", value(errors.gradient_noise)),
                ("diverged", json!(errors.diverged)),
                ("batch", json!(method.batch)),
                (
                    "gradient_evaluations",
                    json!(method.evaluations(config.step_count(config.time, h))),
                ),
            ]));
        }
    }
    rows
}

pub fn predicted_rows(problem: &Problem, target: &Target, forecast: &Predictions) -> Vec<Row> {
    let config = &problem.config;
    let mut rows = Vec::new();
    for (index, method) in config.methods.iter().enumerate() {
        for (h, answer) in forecast.answers(index) {
            let found = answer.as_ref().ok();
            rows.push(Row::new([
                ("method", json!(method.name())),
                ("h", json!(h)),
                ("exact", json!(target.computed.or(target.exact()))),
                ("bias", json!(found.map(|found| found.bias))),
                (
                    "asymptotic_variance",
                    json!(found.map(|found| found.variance)),
                ),
                ("mse", json!(found.map(|found| found.mse(config.time)))),
                ("bias_accuracy", json!(found.map(|found| found.bias_error))),
                (
                    "variance_accuracy",
                    json!(found.map(|found| found.variance_error)),
                ),
                ("batch", json!(method.batch)),
            ]));
        }
    }
    rows
}

pub fn term_rows(problem: &Problem, proof: &Proof) -> Vec<Row> {
    let Some(Ok((_, terms))) = proof.split() else {
        return Vec::new();
    };
    let row = |(method, terms): (&Method, &crate::theory::Terms)| {
        let mut row = Row::new([
            ("method", json!(method.name())),
            ("h", json!(problem.config.step_sizes[0])),
            ("steps", json!(terms.steps)),
            ("chains", json!(terms.chains)),
            ("t_autocorrelation", json!(terms.autocorrelation)),
        ]);
        for (name, [mean, error]) in TERMS.iter().zip(terms.means) {
            row.0.extend([
                (name.to_string(), json!(mean)),
                (format!("{name}_se"), json!(error)),
            ]);
        }
        row
    };
    problem.config.methods.iter().zip(terms).map(row).collect()
}
