//! The columns of each command. New columns go at the end: scripts count on the order.

use serde_json::json;

use super::Row;
use crate::boltzmann::Target;
use crate::experiment::{Estimate, Problem, Record};

pub fn sampled_rows(problem: &Problem, target: &Target, record: &Record) -> Vec<Row> {
    let config = &problem.config;
    let value = |estimate: Option<Estimate>| json!(estimate.map(|estimate| estimate.value));
    let error = |estimate: Option<Estimate>| json!(estimate.and_then(|estimate| estimate.error));
    let mut rows = Vec::new();
    for (index, method) in config.methods.iter().enumerate() {
        for (h, statistics) in record.latest(index, &config.steps) {
            let taken = statistics.steps + config.steps_in(config.burn_in, h);
            rows.push(Row::new([
                ("method", json!(method.name())),
                ("h", json!(h)),
                ("steps", json!(statistics.steps)),
                ("chains", json!(config.chains)),
                ("diverged", json!(statistics.diverged)),
                ("exact", json!(target.exact())),
                ("mean", value(statistics.mean)),
                ("bias", value(statistics.bias)),
                ("bias_se", error(statistics.bias)),
                ("mse", value(statistics.mse)),
                ("mse_se", error(statistics.mse)),
                ("mean_se", error(statistics.mean)),
                ("variance", json!(statistics.variance)),
                (
                    "gradient_evaluations",
                    json!(taken * method.scheme.gradients_per_step() + u64::from(method.scheme.carries_gradient())),
                ),
                ("ess", json!(statistics.ess)),
                ("r_hat", json!(statistics.r_hat)),
                ("warning", json!(statistics.concern)),
            ]));
        }
    }
    rows
}
